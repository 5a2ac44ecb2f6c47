"""The sampled Pc in words."""

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.words import counted, number_text, pc_text, time_text
from pcdesk.engine.sampling.result import Estimate
from pcdesk.report.blocks import Block, Marked, Paragraph, Table, warning_lines


def sampling(dossier: Dossier) -> list[Block]:
    estimate, stored = dossier.estimate, dossier.assessment.case.verification
    if estimate is None:
        return []
    rows, warnings = estimate_rows(estimate), list(estimate.warnings)
    blocks: list[Block] = []
    if dossier.running is None and stored is not None:
        rows.append(
            ("Sampled on", f"{time_text(stored.at)} UTC, with a radius of {stored.hbr_m:g} m")
        )
        if dossier.assessment.verification is None:
            warnings.insert(0, "This was sampled for an earlier message or another radius.")
        elif estimate.ci95 is not None and dossier.analytic_pc is not None:
            blocks.append(Paragraph(Marked(_comparison(estimate.ci95, dossier.analytic_pc))))
    return [*blocks, *warning_lines(warnings), Table((), rows, (32, 68))]


def estimate_rows(estimate: Estimate) -> list[tuple[str, str]]:
    rows = [("Sampled Pc", pc_text(estimate.pc, 3))]
    if estimate.ci95 is not None:
        rows.append(("95% interval", " to ".join(pc_text(end, 3) for end in estimate.ci95)))
    error = "" if estimate.rel_error is None else f", standard error {estimate.rel_error:.1%}"
    rows.append(("Samples", f"{estimate.samples:,}, {counted(estimate.hits, 'hit')}{error}"))
    how = f"{estimate.estimator} estimator, {estimate.dynamics} dynamics, seed {estimate.seed}"
    rows.append(("Method", how))
    if estimate.depth is not None:
        rows.append(("Depth of collision", f"{number_text(estimate.depth)}σ"))
    if estimate.predictability is not None:
        rows.append(("Predictability", f"{estimate.predictability:.0%}"))
    return rows


def _comparison(interval: tuple[float, float], analytic: float) -> str:
    low, high = interval
    # One interval in twenty misses by chance, so a disagreement takes twice its width.
    margin = (high - low) / 2
    if low - margin <= analytic <= high + margin:
        return f"Sampling agrees with the analytic {pc_text(analytic, 3)}."
    side = "higher" if low > analytic else "lower"
    return f"Sampling is {side} than the analytic {pc_text(analytic, 3)}."
