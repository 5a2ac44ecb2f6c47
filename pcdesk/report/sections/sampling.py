"""The sampled Pc in words."""

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.sampling_comparison import compare_with_sampling, sampled_text
from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.texts import counted, number_text, pc_text, time_text
from pcdesk.engine.sampling.result import Estimate
from pcdesk.report.blocks import Block, Marked, Paragraph, Table, caveat_lines


def sampling(detail: EventDetail) -> list[Block]:
    estimate, stored = detail.estimate, detail.assessment.event.sampled
    if estimate is None:
        return []
    rows, notes = estimate_rows(estimate), []
    if detail.running_estimate is None and stored is not None:
        when = time_text(stored.at)
        rows.append(("Sampled on", f"{when} UTC, with a radius of {stored.hbr_m:g} m"))
        if comparison := compare_with_sampling(detail.assessment):
            notes.append(Paragraph(Marked(comparison)))
    thresholds = detail.assessment.thresholds
    caveats = settled(estimate.caveats, thresholds.level(estimate.pc), thresholds)
    return [*notes, *caveat_lines(caveats), Table((), rows, (32, 68))]


def estimate_rows(estimate: Estimate) -> list[tuple[str, str]]:
    rows = [("Sampled Pc", sampled_text(estimate))]
    if estimate.ci95 is not None:
        rows.append(("95% interval", " to ".join(pc_text(end, 3) for end in estimate.ci95)))
    error = "" if estimate.rel_error is None else f", standard error {estimate.rel_error:.1%}"
    rows.append(("Samples", f"{estimate.samples:,}, {counted(estimate.hits, 'hit')}{error}"))
    how = f"{estimate.estimator} estimator, {estimate.dynamics} dynamics, seed {estimate.seed}"
    rows.append(("Method", how))
    if estimate.window is not None:
        rows.append(("Time sampled (UTC)", " to ".join(map(time_text, estimate.window))))
    if estimate.depth is not None:
        rows.append(("Depth of collision", f"{number_text(estimate.depth)}σ"))
    if estimate.predictability is not None:
        rows.append(("Predictability", f"{estimate.predictability:.0%}"))
    return rows
