"""From the curves to one of six recommendations: Sánchez and others (2024), Table 1."""

from dataclasses import dataclass

from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.evidence.parameters import Criteria
from pcdesk.engine.evidence.results import Evidence
from pcdesk.engine.orbit.constants import DAY_S

RECOMMENDATIONS = {
    0: "Manoeuvre to be safe",
    1: "Manoeuvre",
    2: "Prepare a manoeuvre",
    3: "Get more tracking",
    4: "Keep watching",
    5: "No action",
}
CLASS_LEGEND = "Class 1 and 0: manoeuvre; 2: prepare; 3: more tracking; 4: watch; 5: no action."
BURN_CLASSES = (0, 1, 2)
NO_ACTION_CLASSES = (4, 5)

_EXPLANATIONS = {
    0: "A Pc of {pc0} or more is plausible ({support}), {agreement} ({area}), "
    "and there is no time for more tracking",
    1: "A Pc of {pc0} or more is plausible ({support}), {agreement} ({area}), and TCA is near",
    2: "A Pc of {pc0} or more is plausible ({support}) and {agreement} ({area}), "
    "but there is time before a burn is due",
    3: "A Pc of {pc0} or more is plausible ({support}), but {agreement} ({area}), "
    "and there is time for more tracking",
    4: "The messages do not support a Pc of {pc0} or more ({support}), "
    "and there is time for more tracking",
    5: "The messages do not support a Pc of {pc0} or more ({support}), and TCA is near",
}
# The messages' own Pcs disagree from these ratios: the first holds if Pc₀ lies between them.
_RATIO_ACROSS_PC0, _RATIO = 10.0, 100.0
_LEAST_TO_COMPARE = 1e-6  # of Pc₀


@dataclass(frozen=True, slots=True, kw_only=True)
class Classification(HasCaveats):
    dst_class: int
    plausibility: float  # of Pc ≥ Pc₀
    belief: float
    area: float  # between the curves, in decades of Pc
    recommendation: str
    explanation: str
    messages_disagree: bool = False  # their own Pcs or misses do; a wide area does not show that
    caveats: tuple[Caveat, ...] = ()  # these include the evidence's own


def classify(
    evidence: Evidence, time_to_tca_s: float, criteria: Criteria, *, valid_pc: float | None = None
) -> Classification:
    """The class of an event. `valid_pc` is its Pc by a valid method: if that reaches Pc₀, the
    class is never 4 or 5.
    """
    plausibility = float(evidence.plausibility(criteria.pc0))
    belief = float(evidence.belief(criteria.pc0))
    area = evidence.area(criteria.pc_floor)
    days = time_to_tca_s / DAY_S
    supported = plausibility >= (criteria.pl0 or 1.0 / evidence.element_count) * (1.0 - 1e-6)
    dst_class = _table_class(days, supported, area >= criteria.area0, criteria)
    pc0, support = short_pc(criteria.pc0), f"Pl {plausibility:#.2g}, Bel {belief:#.2g}"
    caveats, disagree = evidence.caveats, _messages_disagree(evidence, criteria.pc0)
    if days > criteria.t2_days:
        explanation = (
            f"With more than {criteria.t2_days:g} days to TCA it is too early to decide "
            f"({support} for a Pc of {pc0} or more)"
        )
    elif dst_class in NO_ACTION_CLASSES and valid_pc is not None and valid_pc >= criteria.pc0:
        raised = _table_class(days, supported=True, disputed=True, criteria=criteria)
        text = f"The class was raised from {dst_class} to {raised} by the event's Pc."
        dst_class, caveats = raised, (*caveats, Caveat("class-raised", text))
        explanation = (
            f"The curves do not support a Pc of {pc0} or more ({support}), "
            f"but the event's own Pc is {short_pc(valid_pc)}"
        )
    else:
        agreement = _agreement(evidence, disagree, wide=area >= criteria.area0)
        explanation = _EXPLANATIONS[dst_class].format(
            pc0=pc0, support=support, agreement=agreement, area=f"area {area:.1f}"
        )
    explanation += "; with so few messages, this is provisional." if evidence.provisional else "."
    return Classification(
        dst_class=dst_class,
        plausibility=plausibility,
        belief=belief,
        area=area,
        recommendation=RECOMMENDATIONS[dst_class],
        explanation=explanation,
        messages_disagree=disagree,
        caveats=caveats,
    )


def _messages_disagree(evidence: Evidence, pc0: float) -> bool:
    if any(caveat.code == "miss-shifted" for caveat in evidence.caveats):
        return True
    low, high = evidence.own_pc_range or (0.0, 0.0)
    ratio = _RATIO_ACROSS_PC0 if low < pc0 <= high else _RATIO
    return high > ratio * max(low, _LEAST_TO_COMPARE * pc0)


def _agreement(evidence: Evidence, disagree: bool, *, wide: bool) -> str:
    """Thin, slanted ellipses widen the area by themselves, so it does not show disagreement."""
    if not wide:
        return "the curves are close" if evidence.provisional or disagree else "the messages agree"
    if disagree:
        return "the messages disagree"
    return "the curves are far apart although the messages' own Pcs are alike"


def _table_class(days: float, supported: bool, disputed: bool, criteria: Criteria) -> int:
    if days > criteria.t2_days:
        return 3
    late = days <= criteria.t1_days
    if not supported:
        return 5 if late else 4
    if disputed:
        return 0 if late else 3
    return 1 if late else 2


def short_pc(pc: float) -> str:
    """1e-4 or 2.5e-4, for a sentence."""
    mantissa, exponent = f"{pc:.1e}".split("e")
    return f"{mantissa.removesuffix('.0')}e{int(exponent)}"
