"""Chooses the combined hard-body radius, and says where it came from."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pcdesk.desk.ingest.ephemeris_pairs import ShapeChoice
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.message import MessageNumbers, Radius

_LEAST_BOUNDING_M = 20.0


def _user_radius(settings: Settings, hbr_m: float | None, *designators: str) -> Radius | None:
    """The user's value for the event, else the sum of their values for both objects."""
    if hbr_m is not None:
        return Radius(metres=hbr_m, source="user")
    first, second = (settings.of(designator).radius_m for designator in designators)
    if first is not None and second is not None:
        return Radius(metres=first + second, source="user's radii of both objects")
    return None


def with_bounds(radius: Radius, pc_at: Callable[[float], float | None]) -> Radius:
    """Each doubt about an assumed radius gets the Pc at twice that radius, and at least 20 m."""
    wider_m = max(2 * radius.metres, _LEAST_BOUNDING_M)
    # A radius that was stated but cannot be read may be of any size.
    assumed = [c for c in radius.caveats if c.doubt and c.code != "radius-unreadable"]
    if not assumed or (pc := pc_at(wider_m)) is None:
        return radius
    more = f"At a combined radius of {wider_m:.3g} m, Pc would be {pc_text(pc)}."
    bounded = {c: replace(c, text=f"{c.text} {more}", doubt=False, pc_bound=pc) for c in assumed}
    return replace(radius, caveats=tuple(bounded.get(each, each) for each in radius.caveats))


def default_radius(settings: Settings) -> Radius:
    metres = settings.default_hbr_m
    text = (
        f"No hard-body radius is known, so the default of {metres:g} m is used. "
        "Pc grows with its square: enter the true one."
    )
    caveat = Caveat("radius-default", text, doubt=True)
    return Radius(metres=metres, source="default", caveats=(caveat,))


def message_radius(
    message: MessageNumbers, settings: Settings, hbr_m: float | None = None
) -> Radius:
    """The user's values come first, then the message's own, and then the default."""
    objects = (message.primary, message.secondary)
    chosen = _user_radius(settings, hbr_m, *(each.designator for each in objects))
    if chosen is not None:
        return chosen
    own = [settings.of(each.designator).radius_m for each in objects]
    if message.combined_radius is not None and not any(own):
        return message.combined_radius
    shares = [
        Radius(metres=metres, source="user") if metres else each.radius
        for each, metres in zip(objects, own, strict=True)
    ]
    known = [share for share in shares if share is not None]
    if len(known) == 2:
        return _sum(*known)
    return _partial_radius(known, message.combined_radius or default_radius(settings))


def ephemeris_pair_radius(
    designators: tuple[str, str],
    settings: Settings,
    hbr_m: float | None,
    shape: ShapeChoice | None,
    files: Sequence[Ephemeris | None] = (None, None),
) -> Radius:
    """The shape's radius comes first, then the user's, the files' own, and the default."""
    if shape is not None:
        return Radius(metres=shape.shape().radius_m, source=f"around the {shape.words}")
    if (chosen := _user_radius(settings, hbr_m, *designators)) is not None:
        return chosen
    known = []
    for designator, file in zip(designators, files, strict=True):
        if metres := settings.of(designator).radius_m:
            known.append(Radius(metres=metres, source="user"))
        elif file is not None and file.radius_m:
            caveats = tuple(caveat.about(file.name) for caveat in file.radius_caveats)
            known.append(Radius(metres=file.radius_m, source=file.radius_source, caveats=caveats))
    return _sum(*known) if len(known) == 2 else _partial_radius(known, default_radius(settings))


def _sum(first: Radius, second: Radius) -> Radius:
    sources = " + ".join(dict.fromkeys((first.source, second.source)))
    return Radius(
        metres=first.metres + second.metres,
        source=f"{sources}: {first.metres:.3g} + {second.metres:.3g} m",
        caveats=distinct(first.caveats, second.caveats),
    )


def _partial_radius(known: list[Radius], whole: Radius) -> Radius:
    """Where only one object's radius is known, the other's is taken as half of `whole`."""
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
        caveats=(Caveat("radius-partly-known", text, doubt=True), *share.caveats),
    )
