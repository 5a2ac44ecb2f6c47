"""The caveats on an event's risk: of its Pc, its history, its other series and its age."""

import functools
from collections.abc import Iterator

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.results import SeriesResults
from pcdesk.desk.events.adopted_burn import BurnState
from pcdesk.desk.events.burn_roles import RoleKind
from pcdesk.desk.policy.doubts import OLD_S, TOO_OLD_S, settled
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import brief_pc, counted, duration_text, pc_text, time_text
from pcdesk.engine.caveat import Caveat, distinct

_CLOCK_SLACK_S = 600.0


@functools.lru_cache(maxsize=64)  # a row's mark, colour, advice and rank all ask for them
def risk_caveats(assessment: Assessment) -> tuple[Caveat, ...]:
    series, classification, scaled = assessment.series, assessment.classification, assessment.scaled
    caveats = distinct(
        assessment.event.caveats,
        _of_series(assessment, series) if series else (),
        assessment.pc_result.caveats_at(assessment.thresholds),
        _of_other_series(assessment),
        _of_evidence(assessment),
        _of_passes(assessment),
        _of_sampling(assessment),
        _of_burn(assessment),
        _of_age(assessment),
        classification.caveats if classification else (),
        scaled.caveats if scaled else (),
    )
    return settled(caveats, assessment.level, assessment.thresholds)


def _of_series(assessment: Assessment, series: SeriesResults) -> Iterator[Caveat]:
    """Most risks fade as tracking improves. So an earlier yellow counts only if something odd
    came after it, while an earlier red always counts.
    """
    thresholds, oddity, worse = assessment.thresholds, None, []
    for message in reversed(series.earlier):
        oddity = message.oddity or oddity
        counts = oddity or thresholds.level(message.pc) is Level.RED
        if counts and thresholds.is_worse(message.pc, assessment.level):
            worse.append((message.pc or 0.0, message.created, oddity or ""))
    if worse:
        pc, created, oddity = max(worse)
        text = (
            f"The level was worse in {counted(len(worse), 'earlier message')}: Pc was "
            f"{pc_text(pc)} on {time_text(created, seconds=False)} UTC."
        )
        text += f" A later message {oddity}." if oddity else ""
        yield Caveat("earlier-message-worse", text, pc_bound=pc)
    if series.left_out:
        highest = max(message.pc or 0.0 for message in series.left_out)
        text = (
            f"You have left out {counted(len(series.left_out), 'message')} from before a jump, "
            f"with a Pc of up to {brief_pc(highest)}."
        )
        yield Caveat("messages-set-aside", text)
    yield from series.data_caveats


def _of_other_series(assessment: Assessment) -> Iterator[Caveat]:
    level, thresholds = assessment.level, assessment.thresholds
    for other in assessment.results.series:
        result = other.pc_result
        if other is assessment.series or other.role.kind in (RoleKind.IF_FLOWN, RoleKind.RETIRED):
            continue
        if result.level(thresholds).is_worse_than(level):
            why = "you chose another" if other.current else "it is over a day old"
            text = (
                f"The series “{other.label}” is {result.level(thresholds)} "
                f"(Pc {brief_pc(result.pc)}), but does not set the level: {why}."
            )
            bound = None if result.level(thresholds) is Level.UNKNOWN else result.pc
            yield Caveat("other-series-worse", text, doubt=True, pc_bound=bound)
        elif other.current and result.pc is None:
            yield Caveat("series-without-pc", f"The series “{other.label}” gives no Pc.")
        if level is not Level.RED:
            # Its doubts hide as much as those of the series that happens to set the level. But
            # that a summary row has no orbits casts no doubt on the full messages beside it.
            own = [*_of_series(assessment, other)]
            if other.current or other.chosen:  # of a stale one, only the earlier Pcs still count
                own += result.caveats_at(thresholds)
            for caveat in settled(own, level, thresholds):
                if caveat.doubt and (caveat.pc_bound is not None or result.radius):
                    yield caveat.about(f"In the series “{other.label}”")


def _of_evidence(assessment: Assessment) -> Iterator[Caveat]:
    weighed, classification = assessment.evidence_series, assessment.classification
    if weighed is None or weighed.evidence is None or classification is None:
        return
    if weighed is not assessment.series:
        yield Caveat("class-of-other-series", f"The class is that of the series “{weighed.label}”.")
    was_red = any(assessment.thresholds.level(each.pc) is Level.RED for each in weighed.earlier)
    if classification.plausibility > 0 and assessment.level is not Level.RED and not was_red:
        pc = float(weighed.evidence.greatest.max())
        text = (
            f"The last message is {assessment.level}, but the messages together leave a Pc of up "
            f"to {pc_text(pc)} plausible."
        )
        yield Caveat("red-plausible", text, pc_bound=pc)


def _of_passes(assessment: Assessment) -> Iterator[Caveat]:
    pc = assessment.pair_pc
    if assessment.other_passes and assessment.thresholds.is_worse(pc, assessment.level):
        text = (
            f"These two objects meet {len(assessment.other_passes) + 1} times, and those passes "
            f"together have a Pc of {pc_text(pc)}."
        )
        yield Caveat("passes-add-up", text, pc_bound=pc)


def _of_sampling(assessment: Assessment) -> Iterator[Caveat]:
    """Sampling sets the level only if its whole interval is worse."""
    pc = assessment.sampled.estimate.pc if assessment.sampled else None
    if assessment.thresholds.is_worse(pc, assessment.level):
        text = f"Sampling gives {pc_text(pc, 3)}, with an interval that straddles the threshold."
        yield Caveat("sampling-worse", text, pc_bound=pc)


def _of_burn(assessment: Assessment) -> Iterator[Caveat]:
    burn, test = assessment.event.burn, assessment.results.after_burn
    if assessment.event.is_hypothetical:
        text = "This event lies only on the path of a burn that has not been executed."
        yield Caveat("only-if-burned", text)
    elif (
        burn and burn.state is BurnState.EXECUTED and test and not test.held and test.pc is not None
    ):
        text = (
            f"The latest data is from before burn {burn.id}, which has been executed. With the "
            f"burn added, Pc is {brief_pc(test.pc)}."
        )
        yield Caveat("data-before-burn", text, pc_bound=test.pc)


def _of_age(assessment: Assessment) -> Iterator[Caveat]:
    created = assessment.series.created if assessment.series else assessment.results.created
    age_s = 0.0 if assessment.past or created is None else assessment.as_of - created
    bound, text = assessment.pc_result.pc_scaled, f"The data is {duration_text(age_s)} old."
    if age_s > TOO_OLD_S or (age_s > OLD_S and bound is None):
        yield Caveat("data-old", text, doubt=True)
    elif age_s > OLD_S:
        text += f" With σ misjudged fourfold, Pc would be at most {pc_text(bound)}."
        yield Caveat("data-old", text, pc_bound=bound)
    elif age_s < -_CLOCK_SLACK_S:
        text = f"The data is dated {duration_text(age_s)} in the future."
        yield Caveat("dated-in-future", text, doubt=True)
