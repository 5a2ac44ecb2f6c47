"""What the tests of validity can find, as bits that kernels pass along, and each in words."""

from pcdesk.engine.caveat import Caveat

LONG_FOR_2D = 1 << 0
FAR_FOR_2D = 1 << 1
CURVED = 1 << 2  # 2D Pc disagrees with the better method
REPAIRED = 1 << 3
LONG_FOR_NC = 1 << 4
FAR_FOR_NC = 1 << 5
NO_PEAK = 1 << 6
MISSHAPEN = 1 << 7
SCATTERED = 1 << 8
OTHER_PEAKS = 1 << 9
SLOW = 1 << 10  # not a fault: the half orbit on each side of TCA must be searched
BLENDED = 1 << 11
INSIDE = 1 << 12
UNRESOLVED = 1 << 13
UNCHECKED = 1 << 14  # a covariance has no velocity terms, or is missing
NO_ORBIT = 1 << 15
BENT_IF_NATURAL = 1 << 16  # unchecked, but natural velocity terms give another value
DOUBTFUL = 1 << 17
WORST_CASE = 1 << 18  # a covariance is missing, so 2D Pc is an upper bound

AGAINST_2D = LONG_FOR_2D | FAR_FOR_2D | CURVED | REPAIRED | OTHER_PEAKS
AGAINST_NC = LONG_FOR_NC | FAR_FOR_NC | NO_PEAK | MISSHAPEN | SCATTERED | OTHER_PEAKS
AGAINST_3D = BLENDED | INSIDE | UNRESOLVED
NEEDS_3D = AGAINST_NC | SLOW
NEEDS_WHOLE_ORBIT = LONG_FOR_NC | FAR_FOR_NC | NO_PEAK | SLOW

# A value below this changes no decision, so two such values count as equal.
NEGLIGIBLE = 1e-30
# A second opinion under this is no ground for doubt.
NOTABLE = 1e-10

_LONG, _FAR = LONG_FOR_2D | LONG_FOR_NC, FAR_FOR_2D | FAR_FOR_NC


def as_caveats(flags: int) -> tuple[Caveat, ...]:
    """A caveat for each test that failed, unless another one explains the failure better."""
    caveats = []
    if flags & _LONG:
        text = "The encounter lasts too long to be taken as a straight-line pass."
        caveats.append(Caveat("encounter-long", text))
    if flags & _FAR:
        text = "The risk peaks far from the stated time of closest approach."
        caveats.append(Caveat("peak-far-from-tca", text))
    if flags & OTHER_PEAKS:
        text = "The objects stay close, and there is risk outside the pass at TCA."
        caveats.append(Caveat("risk-outside-pass", text))
    if flags & CURVED and not flags & (_LONG | _FAR | OTHER_PEAKS | SCATTERED | NO_PEAK):
        text = "The uncertainty bends along the orbit, and 2D Pc takes it as straight."
        caveats.append(Caveat("uncertainty-curved", text))
    if flags & REPAIRED:
        text = "A position covariance is not positive definite."
        caveats.append(Caveat("covariance-repaired", text, doubt=True))
    if flags & (NO_PEAK | MISSHAPEN) and not flags & (LONG_FOR_NC | OTHER_PEAKS):
        text = "The collision rate is not one simple peak in time."
        caveats.append(Caveat("peak-irregular", text))
    if flags & SCATTERED:
        text = "The uncertainty in velocity matters beside the low relative speed."
        caveats.append(Caveat("velocity-uncertain", text))
    if flags & BLENDED:
        text = (
            "The objects stay together beyond the time covered, so the Pc is only part of the "
            "risk. Use their ephemerides, or sampling."
        )
        caveats.append(Caveat("risk-beyond-span", text, doubt=True))
    if flags & INSIDE:
        text = "The objects already overlap at the start of the time covered."
        caveats.append(Caveat("overlap-at-start", text, doubt=True))
    if flags & UNRESOLVED:
        text = "The collision rate could not be resolved where it matters. Use sampling."
        caveats.append(Caveat("rate-unresolved", text, doubt=True))
    return tuple(caveats)
