"""A batch gives what the tolerant reader gives, to the last bit, or leaves the file to it."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.engine.orbit import frames
from pcdesk.formats.cdm.batch import outlines
from pcdesk.formats.files import Source
from pcdesk.formats.message import Outline
from pcdesk.formats.read import read_source
from pcdesk.store import messages
from tests.formats.test_layout import LINES, insertions, slipped, slips
from tests.made import RED, cdm, without_covariance
from tests.reference import DATA, needs_data

_KEYS = [line.split()[0] for line in LINES if re.match(r"(?!COMMENT)\w+ +=", line)]
_ODD_VALUES = ["", "0", "-1", "NULL", "nan", "1_0", "1D2", "4.1e15", "1e70", "ITRF", "MOON"]
changes = st.lists(st.tuples(st.sampled_from(_KEYS), st.sampled_from(_ODD_VALUES)), max_size=2)


def with_value(text, key, value, count=0):
    return re.sub(rf"(?m)^({key} +=)[^\[\n]*", rf"\g<1> {value} ", text, count=count)


def taken_alike(files):
    """The places of the files that the batch took."""
    taken = outlines(files)
    for place, outline in taken.items():
        contents = read_source(Source.of("a.cdm", files[place]))
        assert (len(contents.messages), contents.errors) == (1, ())
        assert messages.pack(outline, b"") == messages.pack(Outline.of(contents.messages[0]), b"")
    return set(taken)


@settings(max_examples=300)
@given(insertions, slips, changes, st.sampled_from([0, 1]))
def test_both_readers_agree(inserted, slip, changed, count):
    lines = list(LINES)
    for place, line in inserted:
        lines.insert(place, line)
    text = slipped(lines, slip)
    for key, value in changed:
        text = with_value(text, key, value, count)
    taken = taken_alike([cdm(1).encode(), text.encode(), cdm(2).encode()])
    assert 1 in taken or inserted or slip or changed


def test_every_frame_is_converted_at_each_messages_own_time():
    texts = [cdm(tca=8e8 + 1e6 * month) for month in range(3)]
    files = [with_value(text, "REF_FRAME", f).encode() for text in texts for f in frames.FRAMES]
    assert len(taken_alike(files)) == len(files)


@pytest.mark.parametrize(
    "odd",
    [
        cdm() + cdm(5),
        cdm()[:-12],
        cdm(both=without_covariance(RED, "secondary")),
        with_value(cdm(), "CT_T", "4.1e15", 1),
        with_value(cdm(), "C.DOT_.DOT", "0"),
        with_value(cdm(), "._DOT", "0"),
        with_value(cdm(), "REF_FRAME", "ITRF", 1),
        cdm().replace("\n", "\n> "),
    ],
    ids=["two", "cut", "none", "placeholder", "no velocity", "no orbit", "two frames", "quoted"],
)
def test_an_odd_file_is_left_to_the_tolerant_reader(odd):
    assert 1 not in taken_alike([cdm().encode(), odd.encode()])


@needs_data
def test_real_messages_read_the_same():
    paths = [path for name in ("cara", "providers", "orekit") for path in (DATA / name).rglob("*")]
    paths = [path for path in paths if path.is_file() and path.stat().st_size < 2**17]
    taken = {paths[place] for place in taken_alike([path.read_bytes() for path in paths])}
    assert taken >= set((DATA / "cara/cdm").iterdir())
