import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QGraphicsView

from pcdesk.desk.burns.plan import burn_text
from pcdesk.ui.dialogs.past_reports import PastReportsDialog
from tests.formats.orbit_messages import read_opm
from tests.made import FAR, RED, YELLOW, ahead, cdm, write
from tests.report.reading import text_of


def test_open_select_change_a_threshold_export_and_reopen(operator, folder, tmp_path):
    window = operator.start()
    assert "Open a folder" in window.welcome.text.text()
    assert window.welcome.isVisible()
    operator.menu("Open folder", folder)
    assert operator.column(2) == ["SAT 202", "SAT 201", "SAT 200"]
    assert window.verdict.headline.text().startswith("▲ Red")

    operator.click_row(1)
    assert window.verdict.headline.text().startswith("■ Yellow")
    assert len(window.tabs.figures["Impact plane"].canvas.plots) == 2  # the whole, and the disc
    operator.type(window.thresholds.editors["red"], "1e-6")
    assert window.verdict.headline.text().startswith("▲ Red")
    assert operator.column(5)[1] == "1 · Manoeuvre"
    operator.type(window.thresholds.editors["hbr_m"], "12")
    assert "12 m, from: user" in operator.text("Caveats and numbers")
    verdict = window.verdict.headline.text()

    operator.menu("Export PDF", tmp_path / "report.pdf")
    text = text_of(tmp_path / "report.pdf")
    assert verdict[2:] in text
    assert "red from 1.0e-6" in text

    operator.quit()
    window = operator.start()
    assert window.thresholds.editors["red"].text() == "1e-6"
    assert window.session.settings.recent_folders == (str(folder),)
    operator.click_row(1)
    assert window.verdict.headline.text() == verdict


def test_a_night_shift(operator, tmp_path):
    inbox, tca = write(tmp_path / "inbox"), ahead(20)
    window, told = operator.start(), []
    window.banners.notified.connect(lambda title, text: told.append(f"{title}: {text}"))
    operator.menu("Watch a folder", inbox)
    other = cdm(FAR, tca=ahead(30), before_h=40, pair=("100", "201"))
    write(inbox, cdm(YELLOW, tca=tca, before_h=36), other)
    operator.until(lambda: operator.column(0) == ["■*", "●"])

    write(inbox, cdm(RED, tca=tca + 1, before_h=26))
    operator.until(lambda: operator.column(0)[0] == "▲")
    operator.settle()
    assert told[-1].startswith("Worse: SAT 100 × SAT 200: Red")
    assert window.banners.worse.isVisible()

    operator.menu("Map burns")
    assert "Cheapest burn" in operator.text("Manoeuvre")
    space, figure = window.selected.detail.burn_study.space, window.tabs.figures["Trade space"]
    view, dv_mps = figure.findChild(QGraphicsView), 0.8 * space.dv_mps[-1]
    point = figure.canvas.plots[0].mapViewToScene(QPointF(space.times[10] - tca, dv_mps))
    operator.click(view.viewport(), pos=view.mapFromScene(point))
    review = window.selected.detail.burn_study.outcome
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
