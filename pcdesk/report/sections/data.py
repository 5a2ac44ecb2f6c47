"""What is known of the two objects, and whether their data is fit to act on."""

import math

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import ABSENT, duration_text, length_text, number_text
from pcdesk.engine.conjunction import Body
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table

_WIDTHS = (32, 34, 34)
_NOT_GIVEN = "not given"


def data(detail: EventDetail) -> list[Block]:
    results = detail.assessment.results
    names = (results.primary.name, results.secondary.name)
    blocks: list[Block] = [Table(("Object", *names), _objects(detail), _WIDTHS)]
    if detail.contents.last is None or not detail.contents.last.checks[0]:
        return blocks
    rows: list[list[Cell]] = []
    unstated = []
    for pair in zip(*detail.contents.last.checks, strict=True):
        if all(check.passed is None for check in pair):
            unstated.append(pair[0].name)
            continue
        rows.append([pair[0].name])
        for check in pair:
            limit = "" if check.passed is None else f"\n({check.limit})"
            text = f"{ {True: '✓ ', False: '✗ ', None: ''}[check.passed] }{check.value}{limit}"
            rows[-1].append(Marked(text, Level.RED) if check.passed is False else text)
    source = "Limits in brackets: NASA CARA's, but for the jump and the least uncertainty."
    if unstated:
        source += f" Not checked, for lack of data: {'; '.join(unstated)}."
    return [*blocks, Table(("Last message", *names), rows, _WIDTHS), Paragraph(source, True)]


def _objects(detail: EventDetail) -> list[list[Cell]]:
    rows: list[list[Cell]] = [["Designator", *detail.assessment.event.designators]]
    if detail.contents.last is not None:
        both = detail.contents.last.objects
        values = [body.section.values for body in both]
        moves = {True: "yes", False: "no", None: "not known"}
        rows += [
            ["Type", *((body.object_type or _NOT_GIVEN).lower() for body in both)],
            ["COSPAR id", *(v.get("INTERNATIONAL_DESIGNATOR") or _NOT_GIVEN for v in values)],
            ["Owner", *(v.get("OPERATOR_ORGANIZATION") or _NOT_GIVEN for v in values)],
            ["Can manoeuvre", *(moves[body.maneuverable] for body in both)],
            ["Orbit from", *(body.ephemeris_name or "tracking" for body in both)],
        ]
    if detail.contents.orbits is not None:
        rows.append(["Orbit at TCA"])
        for orbit in detail.contents.orbits:
            heights = " × ".join(number_text(m / 1e3) for m in (orbit.perigee_m, orbit.apogee_m))
            period = duration_text(orbit.period_s) if math.isfinite(orbit.period_s) else ABSENT
            rows[-1].append(f"{heights} km, {math.degrees(orbit.inclination_rad):.1f}°, {period}")
    if (conjunction := detail.contents.conjunction) is not None:
        rows.append(
            ["1σ in R, T, N at TCA", *map(_sigmas, (conjunction.primary, conjunction.secondary))]
        )
    return rows


def _sigmas(body: Body) -> str:
    """Along the object's own axes."""
    if body.cov is None:
        return "no covariance"
    axes = rtn_axes(body.state)
    variances = np.diag(axes @ body.cov[:3, :3] @ axes.T)
    return "; ".join(length_text(math.sqrt(max(variance, 0.0))) for variance in variances)
