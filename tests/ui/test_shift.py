import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QGraphicsView

from pcdesk.desk.plans import burn_text
from pcdesk.formats.read import read_opm
from pcdesk.ui.dialogs.compare import CompareDialog
from pcdesk.ui.dialogs.past_reports import PastReportsDialog
from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import SettingsDialog
from tests.made import GREEN, RED, YELLOW, ahead, cdm, run, small_disc_pc, write, write_oems
from tests.report.reading import text_of


def test_a_night_shift(operator, tmp_path):
    inbox, tca = write(tmp_path / "inbox"), ahead(20)
    window, told = operator.start(), []
    window.notices.notified.connect(lambda title, text: told.append(f"{title}: {text}"))
    operator.menu("Watch a folder", inbox)
    other = cdm(GREEN, tca=ahead(30), before_h=40, pair=("100", "201"))
    write(inbox, cdm(YELLOW, tca=tca, before_h=36), other)
    operator.until(lambda: operator.column(0) == ["■", "●"])

    write(inbox, cdm(RED, tca=tca + 1, before_h=26))
    operator.until(lambda: operator.column(0)[0] == "▲")
    operator.settle()
    assert told[-1].startswith("Worse: SAT 100 × SAT 200: Red")
    assert window.notices.worse.isVisible()

    operator.menu("Map burns")
    assert "Cheapest burn" in operator.text("Manoeuvre")
    space, figure = window.focus.dossier.planning.space, window.tabs.figures["Trade space"]
    view, dv_mps = figure.findChild(QGraphicsView), 0.8 * space.dv_mps[-1]
    point = figure.canvas.plots[0].mapViewToScene(QPointF(space.times[10] - tca, dv_mps))
    operator.click(view.viewport(), pos=view.mapFromScene(point))
    review = window.focus.dossier.planning.review
    assert review.burn.dv_rtn_mps[1] == pytest.approx(dv_mps, rel=0.03)
    assert review.effects[0].pc_after < 1e-6
    assert "SAT 100 × SAT 201" in operator.text("Manoeuvre")
    assert window.tabs.figures["Pl / Bel after the burn"].canvas is not None
    operator.answer(tmp_path / "burn.opm")
    window.tabs.panels["Manoeuvre"].ask_to_export("opm")
    operator.settle()
    assert read_opm(tmp_path / "burn.opm").maneuvers[0].ignition == pytest.approx(review.burn.time)

    operator.menu("Log a decision")
    log = window.tabs.panels["Log"]
    log.status.setCurrentText("planning")
    operator.type(log.who, "night shift", enter=False)
    operator.type(log.decision, "Burn tonight", enter=False)
    operator.type(log.reason, "Red after fresh tracking")
    assert operator.column(7)[0] == "planning"

    operator.menu("Export PDF", tmp_path / "report.pdf")
    text = text_of(tmp_path / "report.pdf")
    for wanted in (
        "Red: Pc 7.",
        f"Chosen burn: {burn_text(review.burn, tca + 1)}",
        "Other objects were not screened",
        "Trade space",
        "night shift",
        "Burn tonight Reason: Red after fresh tracking Burn: Δv",
        "Sign-off",
    ):
        assert wanted in text
    operator.menu("Past reports", tmp_path / "again.pdf")
    operator.dialog(PastReportsDialog).accept()
    operator.settle()
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "report.pdf").read_bytes()


def test_a_sampled_pc_is_stored_and_reported(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm()))
    operator.menu("Verify by sampling")
    assert window.focus.dossier.estimate.pc == pytest.approx(small_disc_pc(RED), rel=0.1)
    assert all(window.tabs.figures[name].canvas for name in ("Convergence", "Colliding samples"))
    operator.quit()
    operator.start()
    operator.menu("Export PDF", tmp_path / "report.pdf")
    assert "Sampling agrees with the analytic" in text_of(tmp_path / "report.pdf")


def test_a_folder_of_ephemerides_becomes_an_event(operator, tmp_path):
    write_oems(tmp_path / "oems", tca=ahead(20))
    window = operator.start(tmp_path / "oems")
    dialog = operator.dialog(CompareDialog)
    dialog.radius.setText("10")
    dialog.accept()
    operator.settle()
    assert window.focus.assessment.risk.pc == pytest.approx(small_disc_pc(RED), rel=0.02)
    operator.menu("Methods")
    rate = window.focus.dossier.rate
    start, stop = window.tabs.figures["Collision rate"].canvas.zoom(500.0)
    assert stop - start < 0.5
    assert ((rate.t_s > start) & (rate.t_s < stop)).sum() > 15  # the pass has a shape


def test_settings_of_a_satellite_and_of_the_desk(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(YELLOW, tca=ahead(20), before_h=30)))
    operator.menu("Settings of the primary")
    dialog = operator.dialog(SatelliteDialog)
    dialog.form.editors["red"].setText("2")
    dialog.accept()
    assert "between 0 and 1" in dialog.error.text()
    dialog.form.editors["red"].setText("1e-6")
    dialog.add_blackout()
    dialog.accept()
    operator.settle()
    assert operator.column(0) == ["▲"]
    assert len(window.session.settings.of("100").blackouts) == 1
    operator.menu("Settings")
    dialog = operator.dialog(SettingsDialog)
    dialog.forms["evidence"].editors["cuts"].setText("1")
    dialog.accept()
    operator.settle()
    assert window.focus.assessment.weighed.evidence.element_count == 32
    operator.menu("Map burns")
    operator.menu("Settings of the primary")
    dialog = operator.dialog(SatelliteDialog)
    dialog.stop.show_time(ahead(10))
    dialog.add_blackout()
    dialog.accept()
    operator.settle()
    assert window.focus.dossier.planning.space.best.start > ahead(9.9)  # mapped again at once
    operator.menu("Fleet")
    assert "SAT 100" in window.tabs.panels["Fleet"].table.browser.toPlainText()


def test_archive_and_export_the_list(operator, tmp_path):
    coming = cdm(tca=ahead(20), before_h=30, pair=("100", "201"))
    operator.start(write(tmp_path / "in", cdm(), coming))
    operator.menu("Archive all past events")
    assert operator.column(2) == ["SAT 201"]
    operator.menu("Archived events")
    assert operator.column(7) == ["new", "archived"]
    operator.menu("Export list as CSV", tmp_path / "list.csv")
    assert len((tmp_path / "list.csv").read_text(encoding="utf-8-sig").splitlines()) == 3


def test_what_lands_during_a_replay_or_a_save_dialog_is_not_missed(operator, tmp_path, capsys):
    tca = ahead(20)
    window = operator.start(write(tmp_path / "in", cdm(GREEN, tca=tca, before_h=40)))
    stale = window.focus.assessment
    operator.click(window.menus.replay)
    update = write(tmp_path / "later", cdm(RED, tca=tca, before_h=19.9))
    run(capsys, "import", update, "--db", operator.database)
    operator.click(window.menus.replay)
    assert window.notices.worse.isVisible()
    window.commands.exports.pdf([stale], tmp_path / "report.pdf")
    operator.settle()
    assert "Red: Pc" in text_of(tmp_path / "report.pdf")


def test_a_filtered_report_says_that_it_is_a_selection(operator, tmp_path):
    texts = [cdm(miss, pair=("100", str(200 + i))) for i, miss in enumerate((RED, GREEN, GREEN))]
    window = operator.start(write(tmp_path / "in", *texts))
    operator.type(window.filter, "green")
    operator.menu("Export list as PDF", tmp_path / "list.pdf")
    assert "The whole desk has 3 events: 1 red, 2 green" in text_of(tmp_path / "list.pdf")


def test_a_draft_stays_with_its_event(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(), cdm(GREEN, pair=("100", "201"))))
    operator.menu("Log a decision")
    editor = window.tabs.panels["Log"].decision
    operator.type(editor, "Half a thought", enter=False)
    operator.click_row(1)
    assert editor.text() == ""
    operator.click_row(0)
    assert editor.text() == "Half a thought"
