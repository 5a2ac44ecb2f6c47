"""What a report could not hold: files that were not read, and names that no font draws."""

from collections.abc import Iterator, Sequence

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.policy.texts import counted
from pcdesk.plots.lettering import learn_names
from pcdesk.report.blocks import Block, Marked, Paragraph
from pcdesk.store.problems import FileProblem

_MOST_NAMES = 20


def unread_files(problems: Sequence[FileProblem], most: int) -> Iterator[Block]:
    if problems:
        count = counted(len({problem.file for problem in problems}), "file")
        yield Paragraph(Marked(f"What could not be read of {count} is not in this report:"))
        yield from (Paragraph(f"⚠ {problem}") for problem in problems[:most])
        if len(problems) > most:
            yield Paragraph(f"… and {len(problems) - most:,} more, which `pcdesk assess` lists.")


def undrawn_names(events: Sequence[Assessment]) -> Iterator[Block]:
    if numbers := learn_names(events):
        listed = ", ".join(numbers[:_MOST_NAMES]) + (" …" if len(numbers) > _MOST_NAMES else "")
        text = "Where no font on this computer can draw a name, the catalogue number stands for it"
        yield Paragraph(f"{text}: {listed}.")
