import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QGraphicsView

from pcdesk.desk.burns.plan import burn_text
from pcdesk.ui.dialogs.overrides import RadiusDialog
from pcdesk.ui.dialogs.past_reports import PastReportsDialog
from tests.formats.orbit_messages import read_opm
from tests.made import FAR, RED, YELLOW, ahead, cdm, write
from tests.report.reading import text_of


def test_open_select_enter_a_radius_export_and_reopen(operator, folder, tmp_path):
    window = operator.start()
    assert "Open a folder" in window.welcome.text.text()
    assert window.welcome.isVisible()
    operator.menu("Open folder", folder)
    assert operator.column("Other object") == ["SAT 202", "SAT 201", "SAT 200"]
    assert operator.column("Action") == ["Past (manoeuvre)", "Past (monitor)", "Past (monitor)"]
    operator.click_row(1)
    operator.menu("Enter the radius")
    operator.type(operator.dialog(RadiusDialog).radius, "12")
    operator.menu("Data")
    assert "12 m, from: user" in operator.text("Caveats and numbers")
    verdict = f"{window.verdict.headline.text()} {window.verdict.reason.text()}"
    operator.menu("Export PDF", tmp_path / "report.pdf")
    assert verdict in text_of(tmp_path / "report.pdf")
    window.workspace.setSizes([150, 500])
    sizes = window.workspace.sizes()

    operator.quit()
    window = operator.start()
    assert window.session.settings.recent_folders == (str(folder),)
    assert f"{window.verdict.headline.text()} {window.verdict.reason.text()}" == verdict
    assert window.tabs.current == "Data"
    assert window.workspace.sizes() == pytest.approx(sizes, abs=3)


def test_a_night_shift(operator, tmp_path):
    inbox, tca = write(tmp_path / "inbox"), ahead(20)
    window, told = operator.start(), []
    window.banners.notified.connect(lambda title, text: told.append(f"{title}: {text}"))
    operator.menu("Watch a folder", inbox)
    other = cdm(FAR, tca=ahead(30), before_h=40, pair=("100", "201"))
    write(inbox, cdm(YELLOW, tca=tca, before_h=36), other)
    operator.until(lambda: operator.column("Action") == ["■ Monitor", "● No action"])

    write(inbox, cdm(RED, tca=tca + 1, before_h=26))
    operator.until(lambda: operator.column("Action")[0] == "▲ Manoeuvre")
    operator.settle()
    assert told[-1].startswith("SAT 100 × SAT 200: Manoeuvre: commit by")
    assert window.banners.worse.isVisible()

    operator.menu("Plan a burn")
    assert "Cheapest burn" in operator.text("Burn")
    space, figure = window.selected.detail.burn_study.space, window.tabs.figures["Trade space"]
    view, dv_mps = figure.findChild(QGraphicsView), 0.8 * space.dv_mps[-1]
    point = figure.canvas.plots[0].mapViewToScene(QPointF(space.times[10] - tca, dv_mps))
    operator.click(view.viewport(), pos=view.mapFromScene(point))
    review = window.selected.detail.burn_study.outcome
    assert review.burn.dv_rtn_mps[1] == pytest.approx(dv_mps, rel=0.03)
    assert review.effects[0].pc_after < 1e-6
    assert "SAT 100 × SAT 201" in operator.text("Burn")
    assert window.tabs.figures["Plane after the burn"].canvas is not None
    operator.answer(tmp_path / "burn.opm")
    window.tabs.panels["Burn"].ask_to_export("opm")
    operator.settle()
    assert read_opm(tmp_path / "burn.opm").maneuvers[0].ignition == pytest.approx(review.burn.time)

    operator.menu("Log a decision")
    log = window.tabs.panels["Log"]
    log.status.setCurrentText("planning")
    operator.type(log.who, "night shift", enter=False)
    operator.type(log.decision, "Burn tonight", enter=False)
    operator.type(log.reason, "Red after fresh tracking")
    assert window.selected.assessment.status == "planning"

    operator.menu("Export PDF", tmp_path / "report.pdf")
    text = text_of(tmp_path / "report.pdf")
    for wanted in (
        "Manoeuvre: commit by",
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
