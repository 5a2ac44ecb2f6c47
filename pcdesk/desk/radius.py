"""The combined hard-body radius, and where it came from."""

from pcdesk.desk.settings import Settings
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.formats.message import Message, Radius


def user_radius(settings: Settings, hbr_m: float | None, *designators: str) -> Radius | None:
    """The user's value for the event, else the sum of their values for both objects."""
    if hbr_m is not None:
        return Radius(metres=hbr_m, source="user")
    first, second = (settings.of(designator).radius_m for designator in designators)
    if first is not None and second is not None:
        return Radius(metres=first + second, source="user's radii of both objects")
    return None


def default_radius(settings: Settings) -> Radius:
    metres = settings.default_hbr_m
    text = (
        f"No hard-body radius is known, so the default of {metres:g} m is used. "
        "Pc grows with its square: enter the true one."
    )
    caveat = Caveat("radius-default", text, doubt=True)
    return Radius(metres=metres, source="default", caveats=(caveat,))


def radius_for(message: Message, settings: Settings, hbr_m: float | None = None) -> Radius:
    objects = (message.primary, message.secondary)
    chosen = user_radius(settings, hbr_m, *(one.designator for one in objects))
    if chosen is not None:
        return chosen
    own = [settings.of(one.designator).radius_m for one in objects]
    if message.combined_radius is not None and not any(own):
        return message.combined_radius
    shares = [
        Radius(metres=metres, source="user") if metres else one.radius
        for one, metres in zip(objects, own, strict=True)
    ]
    known = [share for share in shares if share is not None]
    if len(known) == 2:
        return _sum(*known)
    return partial_radius(known, message.combined_radius or default_radius(settings))


def _sum(first: Radius, second: Radius) -> Radius:
    sources = " + ".join(dict.fromkeys((first.source, second.source)))
    return Radius(
        metres=first.metres + second.metres,
        source=f"{sources}: {first.metres:.3g} + {second.metres:.3g} m",
        caveats=distinct(first.caveats, second.caveats),
    )


def partial_radius(known: list[Radius], whole: Radius) -> Radius:
    """One object's radius, or none, against a combined value that cannot be taken apart."""
    if not known:
        return whole
    [share] = known
    other_m = whole.metres / 2
    text = (
        f"Only one object's radius is known ({share.metres:.3g} m). The other's is taken "
        f"as {other_m:.3g} m, half of the combined radius ({whole.source}): enter the true one."
    )
    return Radius(
        metres=share.metres + other_m,
        source=f"{share.source} {share.metres:.3g} m + half of {whole.source}",
        caveats=(Caveat("radius-partly-known", text, doubt=True),),
    )
