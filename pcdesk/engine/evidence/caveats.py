"""What the operator should know about a sequence before trusting its curves."""

import math

from pcdesk.engine.arrays import Array
from pcdesk.engine.evidence.box import mahalanobis_squared
from pcdesk.engine.evidence.sequence import PlaneSequence
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import DAY_S

FEWEST_TO_TRUST = 3
_JUMP_SIGMAS = 4.0  # two independent, honest estimates are this far apart once in 3,000 times
_TURN_DEG = 5.0


def sequence_caveats(sequence: PlaneSequence, times_to_tca_s: Array) -> tuple[str, ...]:
    count, found = len(sequence.indices), []
    if count < FEWEST_TO_TRUST:
        found.append(
            f"The class is provisional: it rests on {_messages(count)}. If the curves are close, "
            "that is for lack of evidence and not because it agrees."
        )
    if sequence.repeats:
        found.append(
            f"The evidence leaves out {_messages(sequence.repeats)} with the same orbit "
            "determinations as another."
        )
    if sequence.unusable:
        newest = ", including the newest" if sequence.newest_unusable else ""
        found.append(
            f"The evidence leaves out {_messages(sequence.unusable)} with a missing covariance "
            f"or no impact plane{newest}."
        )
    if sequence.repaired:
        found.append(
            f"In {_messages(sequence.repaired)} of the evidence, a covariance was not positive "
            "definite and was repaired."
        )
    sigmas, at = _greatest_jump(sequence.points)
    if sigmas > _JUMP_SIGMAS:
        found.append(
            f"The miss jumped by {sigmas:.0f}σ in the message {times_to_tca_s[at] / DAY_S:.1f} "
            "days before TCA, as after a manoeuvre or a bad orbit fit. The earlier messages still "
            "count, though they may describe an orbit that was left."
        )
    turn_deg = _greatest_turn_deg(sequence.axes)
    if turn_deg > _TURN_DEG:
        found.append(
            f"The impact plane's axes turn by {turn_deg:.0f}° between messages, so the gap "
            "between the curves partly reflects a change of geometry."
        )
    return tuple(found)


def _messages(count: int) -> str:
    return "one message" if count == 1 else f"{count} messages"


@kernel
def _greatest_jump(points: Array) -> tuple[float, int]:
    """Between successive messages, in σ of their summed covariances, and the later one's row."""
    greatest, at = 0.0, 0
    for i in range(1, len(points)):
        a, b = points[i - 1], points[i]
        squared = mahalanobis_squared(
            b[0] - a[0], b[1] - a[1], a[2] + b[2], a[4] + b[4], a[3] + b[3]
        )
        if squared > greatest:
            greatest, at = squared, i
    return math.sqrt(greatest), at


@kernel
def _greatest_turn_deg(axes: Array) -> float:
    """Of either axis, from where it points in the last message."""
    cosine, last = 1.0, axes[len(axes) - 1]
    for i in range(len(axes)):
        for j in range(2):
            a, b = axes[i, j], last[j]
            cosine = min(cosine, a[0] * b[0] + a[1] * b[1] + a[2] * b[2])
    return math.degrees(math.acos(max(cosine, -1.0)))
