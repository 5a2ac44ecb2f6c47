import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcdesk.desk.events.grouping import event_id, group_by_tca
from pcdesk.desk.events.overrides import Override
from pcdesk.desk.events.series import split_into_series
from pcdesk.store.messages import IndexEntry
from tests.made import GREEN, PAST, RED, YELLOW, assessed, cdm


def entry(number, tca, created=0.0):
    return IndexEntry(
        number, f"{tca}/{created}", "1|2", tca, created, "TEST", "1", None, None, True
    )


@given(st.sets(st.tuples(st.integers(0, 20_000), st.integers(0, 9)), min_size=1, max_size=25))
def test_every_message_lands_in_one_short_event_and_one_series(times):
    entries = [entry(i, tca, 700.0 * made) for i, (tca, made) in enumerate(sorted(times))]
    events = list(group_by_tca(entries, 900.0))
    split = [series for event in events for series in split_into_series(event, "1", Override())]
    assert sorted(member for series in split for member in series.entries) == entries
    assert len({event_id(event[0]) for event in events}) == len(events)
    assert all(max(e.tca for e in event) - min(e.tca for e in event) <= 2700 for event in events)


def test_order_of_import_and_of_objects_does_not_matter(database, tmp_path):
    texts = [
        cdm(RED, before_h=40),
        cdm(YELLOW, before_h=30, tca=PAST + 2, swapped=True),
        cdm(YELLOW + 1, before_h=20, tca=PAST + 3),
        cdm(GREEN, tca=PAST + 5900),  # the next orbit
    ]
    other = type(database)(tmp_path / "other" / "desk.sqlite")
    found = [assessed(database, *texts), assessed(other, *reversed(texts), texts[0])]
    other.close()
    one, two = (
        [(e.id, e.event.designators, e.event.message_count, e.pc_result.pc) for e in f]
        for f in found
    )
    assert one == two
    assert [row[1:3] for row in one] == [(("100", "200"), 3), (("100", "200"), 1)]


@pytest.mark.parametrize("pair", [("A|B", "C"), ("C", "A|B"), ("7", "77"), ("7", "7")])
def test_any_designators_come_back_from_the_index(database, pair):
    [event] = assessed(database, cdm(pair=pair))
    assert event.event.designators == pair
