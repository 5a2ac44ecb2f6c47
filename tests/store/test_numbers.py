import pytest

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.events import stored_messages
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.formats.read import read_message
from pcdesk.store import codec, numbers
from tests.made import RED, YELLOW, assessed, cdm, without_covariance

TEXTS = [
    cdm(YELLOW, before_h=50, swapped=True, hbr_m=None, second={"OBJECT_TYPE": "DEBRIS"}),
    cdm(both=without_covariance(RED, "secondary"), before_h=40),
    cdm(RED + 5, before_h=30, header={"COLLISION_PROBABILITY": "1e-3"}),
    cdm(RED, before_h=20),
]


@pytest.fixture
def parsed(monkeypatch):
    calls = []
    monkeypatch.setattr(
        stored_messages, "read_message", lambda raw: calls.append(raw) or read_message(raw)
    )
    return calls


def computed_again(database):
    with database.writing() as db:
        db.execute("DELETE FROM results")
    return codec.encode(triage(database, Conditions())[0].results)


def test_only_the_newest_message_is_parsed_for_an_assessment(database, parsed):
    assessed(database, *TEXTS)
    assert parsed == [TEXTS[-1].encode()]


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM numbers",
        "UPDATE numbers SET data = substr(data, 1, 20) || x'07' || substr(data, 22)",
        "UPDATE numbers SET data = 'text'",
        "REPLACE INTO numbers SELECT 5 - message, data FROM numbers",  # each is another message's
    ],
)
def test_a_lost_row_is_made_again_and_changes_no_result(database, parsed, damage):
    from_rows = codec.encode(assessed(database, *TEXTS)[0].results)
    with database.writing() as db:
        db.execute(damage)
    assert (computed_again(database), len(parsed)) == (from_rows, 1 + len(TEXTS))
    assert (computed_again(database), len(parsed)) == (from_rows, 2 + len(TEXTS))


def test_a_row_of_another_version_is_not_believed(monkeypatch):
    message = read_message(TEXTS[0].encode())
    row = numbers.pack(message, message.digest)
    assert numbers.unpack(row, message.digest).primary.designator == "200"
    monkeypatch.setattr(numbers, "VERSION", "0.0")
    assert numbers.unpack(row, message.digest) is None
