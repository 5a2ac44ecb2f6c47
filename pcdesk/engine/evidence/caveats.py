"""What the operator should know about a sequence before trusting its curves."""

import math
from collections.abc import Iterator

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.evidence.extremes.box import mahalanobis_squared
from pcdesk.engine.evidence.sequence import PlaneSequence
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import DAY_S

FEWEST_TO_TRUST = 3
_SHIFT_SIGMAS = 4.0  # two independent, honest estimates are this far apart once in 3,000 times
_TURN_DEG = 5.0


def sequence_caveats(sequence: PlaneSequence, times_to_tca_s: Array) -> Iterator[Caveat]:
    if len(sequence.indices) < FEWEST_TO_TRUST:
        yield Caveat(
            "class-provisional",
            f"The class is provisional: it rests on {_messages(len(sequence.indices))}. If the "
            "curves are close, that is for lack of evidence and not because it agrees.",
        )
    if sequence.repeats:
        yield Caveat(
            "repeats-left-out",
            f"The evidence leaves out {_messages(sequence.repeats)} with the same orbit "
            "determinations as another.",
        )
    if sequence.unusable:
        newest = ", including the newest" if sequence.newest_unusable else ""
        yield Caveat(
            "messages-left-out",
            f"The evidence leaves out {_messages(sequence.unusable)} with a missing covariance "
            f"or no Pc{newest}.",
        )
    if sequence.repaired:
        yield Caveat(
            "covariance-repaired",
            f"In {_messages(sequence.repaired)} of the evidence, a covariance was not positive "
            "definite and was repaired.",
        )
    if sequence.points is None or sequence.axes is None:
        yield Caveat(
            "evidence-of-own-pcs",
            "No impact plane is valid for some of the messages, so the class rests on the "
            "messages' own Pcs.",
        )
        return
    sigmas, row = _greatest_miss_shift(sequence.points)
    if sigmas > _SHIFT_SIGMAS:
        yield Caveat(
            "miss-shifted",
            f"The miss jumped by {sigmas:.0f}σ in the message {times_to_tca_s[row] / DAY_S:.1f} "
            "days before TCA, as after a manoeuvre or a bad orbit fit. The earlier messages still "
            "count, though they may describe an orbit that was left.",
        )
    turn_deg = _greatest_turn_deg(sequence.axes)
    if turn_deg > _TURN_DEG:
        yield Caveat(
            "plane-axes-turn",
            f"The impact plane's axes turn by {turn_deg:.0f}° between messages, so the gap "
            "between the curves partly reflects a change of geometry.",
        )


def _messages(count: int) -> str:
    return "one message" if count == 1 else f"{count} messages"


@kernel
def _greatest_miss_shift(points: Array) -> tuple[float, int]:
    """The greatest shift between successive messages, in σ of both, and the later one's row.

    Unlike an object's jump, this sees only what moves the curves: the miss on the impact plane.
    """
    greatest, row = 0.0, 0
    for i in range(1, len(points)):
        (x0, y0, vx0, vy0, c0), (x1, y1, vx1, vy1, c1) = points[i - 1], points[i]
        squared = mahalanobis_squared(x1 - x0, y1 - y0, vx0 + vx1, c0 + c1, vy0 + vy1)
        if squared > greatest:
            greatest, row = squared, i
    return math.sqrt(greatest), row


def _greatest_turn_deg(axes: Array) -> float:
    """The greatest angle between an axis and where that axis points in the last message."""
    cosine = float((axes * axes[-1]).sum(axis=2).min())
    return math.degrees(math.acos(min(max(cosine, -1.0), 1.0)))
