"""The decision sheet: all that a signature rests on, on one page."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from pcdesk.desk.assess.burn_judgement import worst_outcomes_first
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.next_step import burn_warnings
from pcdesk.desk.assess.outlook import agreement, who_can_move
from pcdesk.desk.assess.ranking import needs_decision, open_action
from pcdesk.desk.assess.sign_off import question
from pcdesk.desk.assess.wording import countdown, due, headline, key_numbers, reason
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.report_data import ReportData
from pcdesk.desk.events.adopted_burn import BurnStep, EventOutcome
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import (
    ABSENT,
    brief_pc,
    burn_text,
    counted,
    day_and_time,
    pc_text,
)
from pcdesk.plots.figures import impact_plane, trend
from pcdesk.plots.lettering import shown_name, shown_title
from pcdesk.report.blocks import (
    Block,
    Cell,
    Heading,
    KeyNumbers,
    Marked,
    Paragraph,
    SignOff,
    Table,
    VerdictBox,
    level_cell,
)
from pcdesk.report.pages import Pages, Sheet
from pcdesk.report.sections.burn import prescreening
from pcdesk.report.sections.fleet import starred_pc
from pcdesk.report.shortening import cut, short_name, short_title, with_short_names

_LONGEST_LARGE_TITLE = 56
_SIGNERS = ("Analyst", "Flight director")
_MOVES = {True: "yes", False: "no", None: "not known"}


class _Room(NamedTuple):
    """The most that a sheet shows of each part that can grow."""

    events: int
    warnings: int
    doubts: int
    letters: int  # of one text
    reasons: bool = True  # those of the burn's steps


# The first of these with which the sheet fits is taken.
_ROOMS = (
    _Room(16, 8, 10, 700),
    _Room(10, 4, 6, 440),
    _Room(8, 3, 4, 330),
    _Room(6, 3, 3, 330),
    _Room(5, 2, 3, 200),
    _Room(4, 2, 2, 200, reasons=False),
    _Room(3, 1, 1, 200, reasons=False),
    _Room(3, 1, 1, 140, reasons=False),
)


def add_sheet(pages: Pages, detail: EventDetail, report_data: ReportData) -> None:
    is_slow = detail.contents.plane is None and detail.contents.conjunction is not None
    figures = [
        ("Pc over time", partial(trend.draw, detail=detail)),
        (
            "Collision rate" if is_slow else "Impact plane",
            partial(impact_plane.draw, detail=detail),
        ),
    ]
    pages.add_sheet((_Writer(detail, report_data, room).sheet() for room in _ROOMS), figures)


@dataclass(frozen=True)
class _Writer:
    detail: EventDetail
    report_data: ReportData
    room: _Room

    def sheet(self) -> Sheet:
        asked = question(self.detail.assessment)
        return Sheet(
            above=[*self._request(asked.request), *self._numbers()],
            below=[*self._burn(), *self._who_moves(), *self._doubts()],
            foot=SignOff(asked.go, asked.no_go, _SIGNERS),
        )

    @property
    def _where(self) -> str:
        return "in the annex" if self.report_data.scope.annexes else "in this event's full report"

    def _text(self, text: str, share: float = 1.0) -> str:
        assessment = self.detail.assessment
        standing = assessment.standing
        outcomes = (*standing.judgement.outcomes, *standing.screened) if standing else ()
        text = with_short_names(text, [assessment.title, *(each.title for each in outcomes)])
        return cut(text, int(share * self.room.letters), self._where)

    def _more(self, count: int, noun: str) -> str:
        return f"… and {counted(count, f'more {noun}')}, {self._where}."

    def _request(self, request: str) -> Iterator[Block]:
        assessment, data = self.detail.assessment, self.report_data
        title = f"Decision sheet: {short_title(shown_title(assessment))}"
        yield Heading(title, 1 if len(title) <= _LONGEST_LARGE_TITLE else 3)
        made = f"As of {day_and_time(data.at, year=True)} UTC."
        if data.conditions.as_of is not None:
            then = day_and_time(data.conditions.as_of, year=True)
            yield Paragraph(Marked(f"⚠ A replay as of {then} UTC: later messages are left out."))
            made = ""
        elif assessment.past:
            made = f"As it stood on {day_and_time(assessment.as_of, year=True)} UTC."
        about = f"{made} Event {cut(assessment.id, 70, self._where)}. Status: {assessment.status}."
        yield Paragraph(about.strip(), faint=True)
        action = open_action(assessment)
        call = (f"{action.symbol} " if action else "") + headline(assessment)
        yield VerdictBox(action, call, self._text(reason(assessment), 1.6))
        yield Paragraph(Marked(f"Request: {request}"))

    def _numbers(self) -> Iterator[Block]:
        assessment = self.detail.assessment
        numbers = dict(key_numbers(assessment))
        del numbers["Pc"]
        level = level_cell(assessment.level, f"{starred_pc(assessment)}, {assessment.level}")
        if assessment.level is Level.GREEN and needs_decision(assessment):
            level = Marked(f"{starred_pc(assessment)}, in doubt")  # green would argue against it
        label = "Deadline" if due(assessment) == assessment.deadline else "Next step"
        yield KeyNumbers(
            [
                (f"{label}{self._left(due(assessment))}", _moment(due(assessment))),
                (f"TCA{self._left(assessment.tca)}", _moment(assessment.tca)),
                (f"Risk ({assessment.pc_result.method_label})", level),
            ],
            large=True,
        )
        yield KeyNumbers(list(numbers.items()))
        header = ("", "Name", "Number", "Type", "Can manoeuvre", "Orbit from")
        yield Table(header, list(self._objects()), (12, 33, 10, 13, 16, 16), padding=2)
        yield Paragraph(" ".join(self._basis()), faint=True)
        yield Paragraph(self._consequence(), lead="Consequence")

    def _consequence(self) -> str:
        collision = self.detail.assessment.collision
        if known := collision.consequence():
            return f"{known.text} {known.basis}".strip()
        return f"It is not given, because {collision.why_unknown()}."

    def _basis(self) -> Iterator[str]:
        assessment = self.detail.assessment
        limits, count = assessment.thresholds, assessment.event.message_count
        yield f"Red from Pc {pc_text(limits.red)}, yellow from {pc_text(limits.yellow)}."
        if assessment.updated is not None:
            source = {0: "Two ephemerides, the older", 1: "One message,"}
            when = day_and_time(assessment.updated)
            yield f"{source.get(count, f'From {count} messages, the newest')} of {when} UTC."
        if note := assessment.pc_result.provider_note():
            yield self._text(note)
        if starred_pc(assessment).endswith("*"):
            yield "* See the doubts below."

    def _left(self, time: float) -> str:
        assessment = self.detail.assessment
        if time > assessment.as_of and not assessment.past:
            return f", in {countdown(time - assessment.as_of)}"
        return ", overdue" if needs_decision(assessment) and time <= assessment.as_of else ", past"

    def _objects(self) -> Iterator[list[Cell]]:
        assessment, last = self.detail.assessment, self.detail.contents.last
        named = (assessment.results.primary, assessment.results.secondary)
        for place, role in enumerate(("Satellite", "Other object")):
            kind, source = ABSENT, "ephemeris" if assessment.event.ephemerides else ABSENT
            if last is not None:
                kind = (last.objects[place].object_type or "not given").lower()
                source = last.objects[place].ephemeris_name or "tracking"
            texts = (shown_name(named[place]), named[place].designator, kind)
            moves = _MOVES[assessment.can_manoeuvre[place]]
            yield [role, *map(short_name, texts), moves, short_name(source)]

    def _burn(self) -> Iterator[Block]:
        """Only the adopted burn is signed, so no trial is ever shown here."""
        assessment = self.detail.assessment
        burn, standing = assessment.event.burn, assessment.standing
        if burn is None or standing is None:
            yield Paragraph("No burn has been adopted.", lead="Burn")
            return
        own = standing.judgement.outcomes[0]
        what = f"{burn_text(burn.burn, own.tca)}. It {standing.judgement.leaves}"
        what += ", and is no longer needed." if standing.unneeded else "."
        yield Paragraph(what, lead=f"Burn {burn.id}, {burn.state}")
        warnings = burn_warnings(assessment)
        for warning in warnings[: self.room.warnings]:
            yield Paragraph(Marked(f"⚠ {self._text(warning, 1.3)}"))
        if len(warnings) > self.room.warnings:
            yield Paragraph(Marked(self._more(len(warnings) - self.room.warnings, "warning")))
        yield from self._outcomes(standing.judgement.outcomes)
        screening = standing.screening
        if standing.screened:
            worst = worst_outcomes_first(standing.screened)[0]
            screening += f" The worst is {short_title(worst.title)}, at {brief_pc(worst.pc_after)}."
        yield Paragraph(screening if standing.is_screened else Marked(screening), lead="Screening")
        if found := self.detail.prescreenings.get(burn.burn):
            yield from prescreening(found, self.room.warnings)
        yield Paragraph(" ".join(self._steps(burn.steps)), lead="Steps")

    def _steps(self, steps: Sequence[BurnStep]) -> Iterator[str]:
        for step in steps:
            text = f"{step.state.capitalize()} on {day_and_time(step.at)} UTC"
            why = f" (“{self._text(step.reason, 0.3)}”)" * bool(step.reason and self.room.reasons)
            yield f"{text} by {short_name(step.who)}{why}."
        if not self.room.reasons and any(step.reason for step in steps):
            yield f"The reasons are {self._where}."

    def _outcomes(self, outcomes: Sequence[EventOutcome]) -> Iterator[Block]:
        """This event and the one that the burn is for come first, and then the worst."""
        this = self.detail.assessment.id
        ordered = [outcomes[0], *worst_outcomes_first(outcomes[1:])]
        ordered.sort(key=lambda each: (each.event != this, each is not outcomes[0]))
        rows = [
            [
                Marked(f"{self._other(each)} (this event)")
                if each.event == this
                else self._other(each),
                day_and_time(each.tca),
                ABSENT if each.pc_before is None else _pc_cell(each.pc_before, each.level_before),
                _pc_cell(each.pc_after, each.level_after),
            ]
            for each in ordered[: self.room.events]
        ]
        header = ("The satellite's events", "TCA (UTC)", "Pc before", "Pc after")
        yield Table(header, rows, (47, 15, 19, 19), padding=2)
        if rest := Counter(each.level_after for each in ordered[self.room.events :]):
            levels = ", ".join(f"{rest[level]} {level}" for level in Level if rest[level])
            yield Paragraph(f"{self._more(rest.total(), 'event')} After the burn: {levels}.")

    def _other(self, outcome: EventOutcome) -> str:
        """Without the satellite's name, which every row would repeat."""
        ours = self.detail.assessment.results.primary.name
        return short_title(outcome.title.removeprefix(f"{ours} × "))

    def _who_moves(self) -> Iterator[Block]:
        assessment = self.detail.assessment
        agreed, other_can = agreement(assessment), assessment.can_manoeuvre[1]
        if agreed or other_can or (other_can is None and assessment.results.facts[1].contact):
            words = self._text(agreed) if agreed else "No agreement has been logged."
            yield Paragraph(
                f"{self._text(who_can_move(assessment), 1.3)} {words}", lead="Who moves"
            )

    def _doubts(self) -> Iterator[Block]:
        doubts = [caveat for caveat in event_caveats(self.detail.assessment) if caveat.doubt]
        if not doubts:
            yield Paragraph("None.", lead="Doubts")
        for number, doubt in enumerate(doubts[: self.room.doubts], 1):
            place = f" {number} of {len(doubts)}" if len(doubts) > 1 else ""
            yield Paragraph(self._text(doubt.text), lead=f"⚠ Doubt{place}")
        if len(doubts) > self.room.doubts:
            yield Paragraph(self._more(len(doubts) - self.room.doubts, "doubt"))
        if files := {problem.file for problem in self.report_data.problems}:
            scope = self.report_data.scope
            where = "in the handover" if scope.handover else self._where
            text = f"{counted(len(files), 'file')} could not be read, and may bear on this event"
            yield Paragraph(f"⚠ {text} (listed {where}).")


def _moment(time: float) -> str:
    return f"{day_and_time(time, year=True)} UTC"


def _pc_cell(pc: float | None, level: Level) -> Cell:
    """The level is in words too, since paper may have no colour."""
    return level_cell(level, str(level) if pc is None else f"{brief_pc(pc)}, {level}")
