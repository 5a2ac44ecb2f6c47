import pytest

from pcdesk.desk.events.successors import Rank
from pcdesk.desk.ingest.shared_time import pairs_sharing_time
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.progress import Progress
from pcdesk.store.ephemerides import StoredEphemeris

SET, TRIAL, TABLE = Rank


def paired_with_another(*files, designators=("1", "2")):
    """Which files meet another object's, of days 10 to 17. Each is a rank and three days."""
    rows = [
        StoredEphemeris(str(k), "", designators[0], "", *(day * DAY_S for day in days))
        for k, (_, *days) in enumerate(files)
    ]
    ranks = {str(k): file[0] for k, file in enumerate(files)} | {"other": TABLE}
    other = StoredEphemeris("other", "", designators[1], "", 10 * DAY_S, 10 * DAY_S, 17 * DAY_S)
    pairs, _ = pairs_sharing_time([*rows, other], (), ranks, Progress())
    return [int(pair.one.sha256) for pair in pairs]


@pytest.mark.parametrize(
    ("files", "kept"),
    [
        ([(TABLE, 10, 10, 17), (TABLE, 11, 11.1, 18)], [1]),
        ([(TABLE, 10, 10, 13.1), (TABLE, 10, 13, 17)], [0, 1]),
        ([(TABLE, 10, 10, 17), (TRIAL, 11, 11, 18)], [0, 1]),
        ([(TRIAL, 10, 10, 17), (TABLE, 11, 11, 18)], [1]),
        ([(TABLE, 10, 10, 17), (SET, 11, 11, 18)], [0]),
        ([(TABLE, 10, 10, 12), (SET, 11, 11, 18)], [0, 1]),
        ([(SET, 1, 1, 8), (SET, 2, 2, 9)], [1]),
        ([(SET, 40, 40, 47), (TABLE, 3, 3, 10)], []),
    ],
)
def test_which_files_of_an_object_count(files, kept):
    assert paired_with_another(*files) == kept


@pytest.mark.parametrize(("designator", "kept"), [("1", []), ("UNKNOWN", [0])])
def test_an_object_does_not_meet_itself_unless_it_is_unnamed(designator, kept):
    assert paired_with_another((TABLE, 10, 10, 17), designators=(designator,) * 2) == kept
