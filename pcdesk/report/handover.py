"""The handover: the open events by rank, their burns, what has changed, and what was not read."""

from collections.abc import Iterator, Sequence
from functools import partial

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.fleet import satellite_risks
from pcdesk.desk.assess.next_step import burn_name, burn_warnings
from pcdesk.desk.assess.ranking import needs_decision, open_action
from pcdesk.desk.assess.wording import cause, due
from pcdesk.desk.detail.handover import News
from pcdesk.desk.detail.report_data import ReportData
from pcdesk.desk.policy.texts import ABSENT, counted, day_and_time, length_text, pc_text
from pcdesk.plots.figures import timeline
from pcdesk.plots.lettering import shown_title
from pcdesk.report.blocks import Block, Cell, Heading, Marked, Paragraph, Table
from pcdesk.report.pages import Pages
from pcdesk.report.sections import fleet
from pcdesk.report.sections.omissions import undrawn_names, unread_files
from pcdesk.report.shortening import cut, short_name, short_title, with_short_names

_ROWS_A_STEP = 400
# These hold a handover to about two pages. Whatever needs a decision or got worse is always listed.
_MOST_EVENTS, _MOST_CHANGES, _MOST_POLICY_CHANGES, _MOST_WARNINGS = 24, 12, 4, 2
_MOST_PROBLEMS, _MOST_PROBLEMS_IN_FULL = 8, 50
_LONGEST_TEXT = 330
_HEADER = ("Action", "Deadline (UTC)", "Event", "TCA (UTC)", "Pc", "Miss", "Why", "Burn")


def add_handover(pages: Pages, report_data: ReportData) -> Iterator[None]:
    events, in_full = report_data.events, report_data.scope.annexes
    pages.add(Heading("Handover", 0), *_preamble(report_data), *undrawn_names(events))
    listed = events if in_full else _most_urgent(events)
    for title, part in (
        ("Open events, the most urgent first", [each for each in listed if open_action(each)]),
        ("Events that are not open", [each for each in listed if not open_action(each)]),
    ):
        for start in range(0, len(part), _ROWS_A_STEP):
            heading = [] if start else [Heading(title)]
            rows = list(map(_row, part[start : start + _ROWS_A_STEP]))
            pages.add(*heading, Table(_HEADER, rows, (12, 13, 18, 11, 9, 8, 20, 9), small=True))
            yield
    if any(map(is_uncertain, listed)):
        pages.add(Paragraph(fleet.UNCERTAIN, faint=True))
    if len(listed) < len(events):
        shown = {each.id for each in listed}
        rest = fleet.tally([each for each in events if each.id not in shown])
        pages.add(Paragraph(f"Not listed here: {rest}. `pcdesk assess` lists them all."))
    pages.add(*_burns(events))
    if report_data.news is not None:
        pages.add(*_news(report_data.news, in_full))
    most = _MOST_PROBLEMS_IN_FULL if in_full else _MOST_PROBLEMS
    unread = list(unread_files(report_data.problems, most))
    pages.add(Heading("Files that could not be read"), *unread or [Paragraph("There are none.")])
    if risks := satellite_risks(report_data.fleet or events):
        height = 90 + 26 * min(len(risks), timeline.MOST_SATELLITES)
        if in_full:
            pages.add(Heading("Risk by satellite"), *fleet.satellites(risks))
        if in_full or pages.has_room_for_figure(height):
            pages.add_figure("The coming days", partial(timeline.draw, fleet=risks), height)


def _preamble(report_data: ReportData) -> Iterator[Block]:
    settings, as_of = report_data.conditions.settings, report_data.conditions.as_of
    yield Paragraph(
        f"Made on {day_and_time(report_data.at, year=True)} UTC. "
        f"Red from Pc {pc_text(settings.red)} and yellow from {pc_text(settings.yellow)}, "
        "unless a satellite has its own thresholds.",
        faint=True,
    )
    if as_of is not None:
        then = day_and_time(as_of, year=True)
        yield Paragraph(Marked(f"⚠ A replay as of {then} UTC: later messages are left out."))
    yield Paragraph(Marked(f"{fleet.tally(report_data.events)}."))
    if len(report_data.fleet) > len(report_data.events):
        whole = f"This is a selection. The whole desk has {fleet.tally(report_data.fleet)}."
        yield Paragraph(Marked(whole))
    yield Paragraph(_what_follows(report_data))


def _what_follows(report_data: ReportData) -> str:
    count, urgent = len(report_data.details), sum(map(needs_decision, report_data.events))
    if not urgent:
        text = "No event needs a decision."
    else:
        text = f"{counted(urgent, 'event needs', 'events need')} a decision."
    if not count:
        return text
    if report_data.scope.annexes:
        if count == len(report_data.events):
            return f"{text} Every event follows in full."
        return f"{text} Only the first {f'{count} follow' if count > 1 else 'follows'} in full."
    if count < urgent:
        return f"{text} The sheets of only the first {count} follow."
    return f"{text} {'Its sheet follows' if count == 1 else 'Their sheets follow, in this order'}."


def _most_urgent(events: Sequence[Assessment]) -> list[Assessment]:
    """Past events are listed only where there are no others."""
    ahead = [each for each in events if not each.past] or events
    return [each for rank, each in enumerate(ahead) if rank < _MOST_EVENTS or needs_decision(each)]


def _row(event: Assessment) -> list[Cell]:
    deadline: Cell = day_and_time(due(event)) if open_action(event) else ABSENT
    if needs_decision(event):
        deadline = Marked(f"{deadline}" + "\noverdue" * (due(event) <= event.as_of))
    burn = event.event.burn
    return [
        fleet.action_cell(event),
        deadline,
        short_title(shown_title(event)).replace(" × ", "\n× ", 1),
        day_and_time(event.tca, year=event.past),
        fleet.starred_pc(event),
        length_text(event.pc_result.miss_distance_m),
        cause(event),
        f"{burn.id}\n{burn.state}" if burn else ABSENT,
    ]


def _burns(events: Sequence[Assessment]) -> Iterator[Block]:
    """One entry for each burn that is pending, or that bears on an event ahead."""
    by_burn = {
        each.event.burn.id: each
        for each in reversed(events)
        if each.event.burn and (each.event.burn.state.is_pending or not each.past)
    }
    yield Heading("Burns")
    if not by_burn:
        yield Paragraph("No burn has been adopted for an event ahead.")
    for event in reversed(by_burn.values()):
        burn, standing = event.event.burn, event.standing
        assert burn is not None
        last, own = burn.steps[-1], short_title(burn.outcomes[0].title)
        text = f"{burn_name(burn)}, for {own}."
        if standing is not None:
            text += f" It {standing.judgement.leaves}."
            text += " It is no longer needed." * standing.unneeded + f" {standing.screening}"
        when = day_and_time(last.at)
        yield Paragraph(f"{text} Its last step was on {when} UTC, by {short_name(last.who)}.")
        warnings, titles = burn_warnings(event), [each.title for each in burn.outcomes]
        for warning in warnings[:_MOST_WARNINGS]:
            yield Paragraph(Marked(f"⚠ {with_short_names(warning, titles)}"))
        if (more := len(warnings) - _MOST_WARNINGS) > 0:
            yield Paragraph(f"… and {counted(more, 'more warning')}, which `pcdesk burn` lists.")


def _news(news: News, in_full: bool) -> Iterator[Block]:
    if news.since is None:
        yield from (Heading("Since the last handover"), Paragraph(news.why_unknown))
        return
    yield Heading(f"Since the last handover, of {day_and_time(news.since)} UTC")
    if not (news.changes or news.policy):
        yield Paragraph("Nothing has changed.")
    rows: list[list[Cell]] = []
    for rank, change in enumerate(news.changes):
        if in_full or change.is_worse or rank < _MOST_CHANGES:
            words = cut(change.words, _LONGEST_TEXT, "in the log")
            cell = Marked(f"⚠ {words}") if change.is_worse else words
            rows.append([short_title(change.title), day_and_time(change.tca), cell])
    yield Table(("Event", "TCA (UTC)", "What changed"), rows, (30, 11, 59), small=True)
    if more := len(news.changes) - len(rows):
        yield Paragraph(f"… and {counted(more, 'more event')}, with no worse action or level.")
    policy = news.policy if in_full else news.policy[-_MOST_POLICY_CHANGES:]
    for entry in policy:
        text = f"{short_name(entry.who)} changed the settings on {day_and_time(entry.at)} UTC"
        yield Paragraph(f"{text}: {cut(entry.change, _LONGEST_TEXT, 'in the log')}.")
    if more := len(news.policy) - len(policy):
        yield Paragraph(f"… and {counted(more, 'earlier change')} of the settings, in the log.")
