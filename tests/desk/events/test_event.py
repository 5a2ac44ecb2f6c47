from pcdesk.desk.events.event import set_archived
from tests.made import assessed, cdm


def test_an_archived_event_returns_with_a_new_message(database):
    set_archived(database, [assessed(database, cdm(before_h=30))[0].event])
    assert assessed(database) == []
    assert len(assessed(database, archived=True)) == 1
    assert len(assessed(database, cdm(before_h=20))) == 1
