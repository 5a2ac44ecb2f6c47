import pytest

from pcdesk.desk.assess import triage
from tests.made import RED, ahead, cdm, run_json, write
from tests.report.reading import text_of


@pytest.fixture
def dock(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(tca=ahead(50), before_h=55)))
    operator.menu("What-if")
    return window.workspace.what_if


def test_a_wrong_threshold_is_refused_in_words(operator, dock):
    operator.type(dock.editors["red"], "1e-9")
    assert "yellow ≤ red" in dock.error.text()
    assert dock.editors["red"].text() == "1e-4"


def test_a_what_if_applies_without_computing_until_it_is_reset(operator, dock, monkeypatch):
    monkeypatch.setattr(triage, "TriageRun", None)
    operator.type(dock.editors["t1_days"], "0.5")
    assert operator.column("Action") == ["△ Prepare"]
    assert "T₁ (days) 0.5 in place of 3" in operator.window.banners.what_if.label.text()
    operator.click(dock.reset)
    assert operator.column("Action") == ["▲ Manoeuvre"]
    assert not operator.window.banners.what_if.isVisible()


def test_a_what_if_silences_nothing_and_is_gone_at_restart(operator, dock, tmp_path, capsys):
    window = operator.window
    operator.type(dock.editors["red"], "0.5")
    assert operator.column("Action") == ["■ Monitor"]
    operator.menu("Export PDF", tmp_path / "report.pdf")
    assert "Manoeuvre: commit by" in text_of(tmp_path / "report.pdf")
    operator.menu("Log a decision")
    operator.type(window.tabs.panels["Log"].decision, "Looked", enter=False)
    operator.press("Add to the log")
    [entry] = run_json(capsys, "log", "--db", operator.database)["decisions"]
    assert (entry["standing"]["red"], entry["standing"]["action"]) == (1e-4, "manoeuvre")
    operator.menu("Watch a folder", tmp_path / "in")
    write(tmp_path / "in", cdm(RED, tca=ahead(20), pair=("100", "201")))
    operator.until(window.banners.worse.isVisible)
    assert "SAT 201. Manoeuvre: commit by" in window.banners.worse.label.text()
    operator.quit()
    operator.start()
    assert operator.column("Action") == ["▲ Manoeuvre"] * 2


def test_making_it_the_policy_needs_a_reason_and_is_logged(operator, dock, capsys):
    operator.type(dock.editors["red"], "0.5")
    operator.click(dock.adopt)
    assert "Give a reason" in operator.sign().error.text()
    operator.sign("The board says so")
    assert not operator.window.banners.what_if.isVisible()
    log = run_json(capsys, "log", "--db", operator.database)
    [change] = log["policy"]
    assert (change["who"], change["change"]) == ("night shift", "red from 0.0001 to 0.5")
    assert (log["decisions"], log["damaged"]) == ([], 0)
    operator.quit()
    operator.start()
    assert operator.column("Action") == ["■ Monitor"]
