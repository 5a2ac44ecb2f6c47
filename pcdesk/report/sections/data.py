"""What is known of the two objects, and whether their data is fit to act on."""

import math

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.levels import Level
from pcdesk.desk.words import ABSENT, duration_text, number_text
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table

_WIDTHS = (32, 34, 34)
_NOT_GIVEN = "not given"


def data(dossier: Dossier) -> list[Block]:
    findings = dossier.assessment.findings
    names = (findings.primary.name, findings.secondary.name)
    blocks: list[Block] = [Table(("Object", *names), _objects(dossier), _WIDTHS)]
    if dossier.last is None or not dossier.last.checks[0]:
        return blocks
    rows: list[list[Cell]] = []
    for pair in zip(*dossier.last.checks, strict=True):
        rows.append([pair[0].name])
        for check in pair:
            limit = "" if check.passed is None else f"\n({check.limit})"
            text = f"{ {True: '✓ ', False: '✗ ', None: ''}[check.passed] }{check.value}{limit}"
            rows[-1].append(Marked(text, Level.RED) if check.passed is False else text)
    source = "Limits in brackets: NASA CARA's, but for the jump and the least uncertainty."
    return [*blocks, Table(("Last message", *names), rows, _WIDTHS), Paragraph(source, True)]


def _objects(dossier: Dossier) -> list[list[Cell]]:
    rows: list[list[Cell]] = [["Designator", *dossier.assessment.designators]]
    if dossier.last is not None:
        both = dossier.last.objects
        values = [body.section.values for body in both]
        moves = {True: "yes", False: "no", None: "not known"}
        rows += [
            ["Type", *((body.object_type or _NOT_GIVEN).lower() for body in both)],
            ["COSPAR id", *(v.get("INTERNATIONAL_DESIGNATOR") or _NOT_GIVEN for v in values)],
            ["Owner", *(v.get("OPERATOR_ORGANIZATION") or _NOT_GIVEN for v in values)],
            ["Can manoeuvre", *(moves[body.maneuverable] for body in both)],
            ["Orbit from", *(body.ephemeris_name or "tracking" for body in both)],
        ]
    if dossier.orbits is not None:
        rows.append(["Orbit at TCA"])
        for orbit in dossier.orbits:
            heights = " × ".join(number_text(m / 1e3) for m in (orbit.perigee_m, orbit.apogee_m))
            period = duration_text(orbit.period_s) if math.isfinite(orbit.period_s) else ABSENT
            rows[-1].append(f"{heights} km, {math.degrees(orbit.inclination_rad):.1f}°, {period}")
    return rows
