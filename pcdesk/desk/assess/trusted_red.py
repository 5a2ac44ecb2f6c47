"""Whether an event is red on grounds that a burn may rest on."""

from collections.abc import Iterator

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.policy.texts import length_text, pc_text
from pcdesk.engine.pc_result import Method


def trusted_red(assessment: Assessment) -> tuple[str, str] | None:
    """Why it is, in a few words and in a sentence.

    A worst case, a provider's bare figures and element sets are not trusted. Nor is the value of
    a doubtful method, until sampling confirms it. No other doubt lowers a red.
    """
    return next(_grounds(assessment), None)


def _grounds(assessment: Assessment) -> Iterator[tuple[str, str]]:
    red, own = assessment.thresholds.red, assessment.pc_result
    sources = [(own, "")] + [
        (series.pc_result, f" in the series “{series.label}”")
        for series in assessment.results.counted_series
        if series is not assessment.series
    ]
    from_files = assessment.results.eph_pc is not None  # its doubts are of the data, not the method
    for result, where in sources:
        if (
            _is_computed(result)
            and (result.pc or 0.0) >= red
            and (from_files or not result.doubtful)
        ):
            yield (
                "Pc is red",
                f"Pc is {pc_text(result.pc)}{where}, and red starts at {pc_text(red)}.",
            )
    if (sampled := _sampled_red(assessment)) is not None:
        yield "Sampling gives red", f"Sampling gives a Pc of {pc_text(sampled)}, which is red."
    for result, where in sources:
        miss_m = _trusted_miss_m(assessment, result)
        if result.radius is not None and miss_m is not None and miss_m < result.radius.metres:
            inside = f"inside the hard-body radius of {length_text(result.radius.metres)}"
            yield (
                "The miss is inside the radius",
                f"The miss{where} is {length_text(miss_m)}, {inside}.",
            )


def _is_computed(result: SourcedPc) -> bool:
    return result.pc is not None and not result.worst_case and result.method is not Method.PROVIDER


def _sampled_red(assessment: Assessment) -> float | None:
    """Sampling confirms a red by its value, and overrules a lower Pc only by its whole interval."""
    result, red = assessment.pc_result, assessment.thresholds.red
    estimate = assessment.sampled.estimate if assessment.sampled else None
    if estimate is None or estimate.pc is None or estimate.ci95 is None or result.worst_case:
        return None
    least = estimate.pc if (result.pc or 0.0) >= red else estimate.ci95[0]
    return estimate.pc if least >= red else None


def _trusted_miss_m(assessment: Assessment, result: SourcedPc) -> float | None:
    eph_pc = assessment.results.eph_pc
    if eph_pc is None:
        return result.miss_distance_m if _is_computed(result) else None
    if any(caveat.code == "element-set" for caveat in result.caveats):
        return None
    ahead = (each for each in eph_pc.encounters if each.tca >= assessment.as_of)
    return min((each.miss_distance_m for each in ahead), default=None)
