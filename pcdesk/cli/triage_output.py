"""Prints the triage table. Only each event's texts are kept, so a long list fits in memory."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from textwrap import indent
from typing import NamedTuple

from pcdesk.cli.output import Weighed, print_consequences, print_table, say, warn_once, weighed
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.json_and_csv import csv_file, csv_line, event_record
from pcdesk.desk.assess.ranking import needs_decision, urgency
from pcdesk.engine.caveat import Caveat
from pcdesk.formats.output import strict_json, write_file
from pcdesk.report.sections import fleet


class _Line(NamedTuple):
    urgency: tuple[int, int, float, str]
    id: str
    caveats: tuple[Caveat, ...]
    consequence: Weighed
    cells: list[str]
    json: str
    csv: bytes


class TriageOutput:
    def __init__(self, events: Iterable[Assessment], as_json: bool, csv: Path | None) -> None:
        self._as_json, self._csv = as_json, csv
        self._kinds: Counter[fleet.Kind] = Counter()
        self._columns: list[str] = []
        self.any_failed = False
        self._lines = sorted(map(self._line, events), key=lambda line: line.urgency)

    def print(self) -> None:
        lines = self._lines
        warn_once((line.id, line.caveats) for line in lines)
        if self._as_json:
            say("[" if lines else "[]")
            for line in lines:
                say(line.json + ("\n]" if line is lines[-1] else ","))
        else:
            print_table([*fleet.TRIAGE_HEADER, "Level", "Event"], (line.cells for line in lines))
            say(f"\n{fleet.tally_of(self._kinds)}.")
            if any(caveat.doubt for line in lines for caveat in line.caveats):
                say(fleet.UNCERTAIN)
        print_consequences([line.consequence for line in lines], self._as_json)
        if self._csv:
            write_file(self._csv, csv_file(self._columns, (line.csv for line in lines)))

    def _line(self, event: Assessment) -> _Line:
        self._kinds[fleet.kind_of(event)] += 1
        self.any_failed |= event.results.failed
        cells, json, csv = [], "", b""
        if self._as_json:
            json = indent(strict_json(event_record(event)), "  ")
        else:
            cells = [*map(str, fleet.triage_row(event)), event.level, event.id]
        if self._csv:
            self._columns, csv = csv_line(event)
        consequence = Weighed(event.id, "", ())
        if needs_decision(event) or any(event.given_masses):  # the rest would bury these
            consequence = weighed(event.id, event.collision)
        caveats = tuple(event_caveats(event))
        return _Line(urgency(event), event.id, caveats, consequence, cells, json, csv)
