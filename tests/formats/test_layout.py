"""The fast path gives the tolerant reader's draft, or none."""

from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.formats.cdm import kvn, layout
from pcdesk.formats.errors import Refusal
from tests.made import cdm
from tests.reference import DATA, needs_data

LINES = cdm().split("\n")
_PIECES = [
    " ",
    "\t",
    "=",
    "[",
    "]",
    "[m]",
    "[km] ",
    "1",
    "x",
    "#",
    "_",
    "COMMENT",
    "OBJECT2",
    "\x1c",
]
_WHOLE_LINES = [
    "", " ", "---", "COMMENT", "COMMENT Object1 data", "COMMENT = HBR = 5 [m]", "COMMENTARY = 1",
    "# note", "OBJECT = OBJECT2", "OBJECT = OBJECT1 [m]", "X = 1 [km]", "TCA = 1", "NEW_KEY = [m]",
    "new_key = 2", "NEW_KEY = 3 [furlong]",
]  # fmt: skip
places = st.integers(0, len(LINES) - 1)
insertions = st.lists(st.tuples(places, st.sampled_from(_WHOLE_LINES)), max_size=3)
slips = st.lists(st.tuples(places, st.integers(0, 60), st.sampled_from(_PIECES)), max_size=2)


def contents(draft):
    blocks = [draft.header, *draft.objects.values()]
    return draft.raw, draft.caveats, blocks, [list(block.values) for block in blocks]


def assert_alike(known, text, first_line=1):
    """Returns whether the fast path took the text."""
    if (draft := known and known.draft(text, first_line)) is None:
        return False
    try:
        assert contents(draft) == contents(kvn._draft(text, first_line))
    except Refusal as refusal:  # both paths go on to this one check
        if "cut short" not in str(refusal):
            raise
    return True


def slipped(lines, changes):
    lines = list(lines)
    for place, column, piece in changes:
        lines[place] = lines[place][:column] + piece + lines[place][column:]
    return "\n".join(lines)


@settings(max_examples=150)
@given(insertions, slips, slips, st.sampled_from([1, 40]))
def test_both_readers_agree(inserted, first, second, first_line):
    lines = list(LINES)
    for place, line in inserted:
        lines.insert(place, line)
    known = layout.layout_of(slipped(lines, first))
    is_taken = assert_alike(known, slipped(lines, first), first_line)
    assert is_taken or first or inserted
    assert_alike(known, slipped(lines, first + second), first_line)


def test_a_layout_that_keeps_coming_is_learned(monkeypatch):
    monkeypatch.setattr(layout, "_layouts", {})
    taken = [layout.plain_draft(cdm(miss_m), 1) is not None for miss_m in range(60)]
    assert (taken[0], taken[-1]) == (False, True)


@needs_data
def test_real_messages_take_the_fast_path_and_read_the_same():
    texts = [path.read_text("utf-8") for path in (DATA / "cara/cdm").iterdir()]
    assert all(assert_alike(layout.layout_of(text), text) for text in texts)
