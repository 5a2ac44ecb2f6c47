"""A whole night in the real window, as docs/shift.md tells it."""

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QGraphicsView

from pcdesk.desk.policy.texts import number_text
from pcdesk.ui.dialogs.burn_export import BurnExportDialog
from pcdesk.ui.dialogs.past_reports import PastReportsDialog
from pcdesk.ui.tabs.burn_options import BurnOptions
from tests.made import FAR, RED, YELLOW, ahead, cdm, run_json, write
from tests.report.reading import text_of


def click_on_the_map(operator, share):
    """Returns the trial that comes of it."""
    selected, figure = operator.window.selected, operator.window.tabs.figures["Map"]
    figure.parentWidget().raise_()
    operator.settle()
    space, view = selected.burn_study.space, figure.findChild(QGraphicsView)
    dv_mps = share * space.dv_mps[-1]
    point = QPointF(space.times[10] - selected.assessment.tca, dv_mps)
    point = figure.canvas.plots[0].mapViewToScene(point)
    operator.click(view.viewport(), pos=view.mapFromScene(point))
    assert selected.outcome.burn.dv_rtn_mps[1] == pytest.approx(dv_mps, rel=0.1)
    return selected.outcome.burn


def test_a_whole_night(operator, tmp_path, capsys):
    inbox, outbox, tca = write(tmp_path / "inbox"), write(tmp_path / "outbox"), ahead(30)
    window, told = operator.start(), []
    window.banners.notified.connect(lambda title, text: told.append(f"{title}: {text}"))
    headline = window.verdict.headline.text

    def land(*texts, until):
        write(inbox, *texts)
        operator.until(until)
        operator.settle()

    operator.menu("Watch a folder", inbox)
    land(
        cdm(YELLOW, tca=tca, before_h=40),
        cdm(FAR, tca=ahead(40), before_h=50, pair=("100", "201")),
        until=lambda: operator.column("Action") == ["■ Monitor", "● No action"],
    )
    land(cdm(RED, tca=tca, before_h=34), until=lambda: "Manoeuvre" in headline())
    assert told[-1].startswith("SAT 100 × SAT 200: Manoeuvre: commit by")
    assert window.banners.worse.isVisible()

    operator.press("Plan a burn")
    options = window.findChild(BurnOptions)
    chosen = window.selected.burn_study.options["last chance"].burn
    stray = [click_on_the_map(operator, 0.8)]
    assert window.selected.assessment.event.burn is None
    [row] = [n for n, name in enumerate(window.selected.burn_study.options) if "last" in name]
    options.table.setCurrentItem(options.table.topLevelItem(row))
    operator.settle()
    operator.press("Adopt…")
    operator.sign()
    assert "Manoeuvre: send the burn for screening by" in headline()

    operator.answer(outbox)
    operator.press("Export for screening")
    operator.dialog(BurnExportDialog).accept()
    operator.settle()
    operator.sign()
    [sent] = outbox.iterdir()
    assert "await the screening" in headline()

    pc, named = window.selected.assessment.pc_result.pc, {"EPHEMERIS_NAME": sent.name}
    land(
        cdm(FAR, tca=tca, before_h=32, first=named),
        cdm(YELLOW, tca=ahead(60), before_h=62, pair=("100", "300"), first=named),
        until=lambda: len(operator.column("Action")) == 3 and "approve the burn" in headline(),
    )
    assert window.selected.assessment.pc_result.pc == pc
    assert "Screened clear: 0 red, 1 yellow, 1 green." in operator.text("Burn")
    alerts = len(told)
    land(
        cdm(RED + 2, tca=tca, before_h=31),
        until=lambda: window.selected.assessment.pc_result.pc != pc,
    )
    assert ("approve the burn" in headline(), len(told)) == (True, alerts)

    operator.press("Find burns")
    stray.append(click_on_the_map(operator, -0.6))
    operator.menu("What-if")
    operator.type(window.workspace.what_if.editors["red"], "0.5")
    operator.menu("Approve the burn")
    operator.sign("Screened clear")
    operator.menu("Export PDF", tmp_path / "report.pdf")

    burn = run_json(capsys, "burn", "--event", "100", "--db", operator.database)
    assert (burn["state"], burn["standing"], burn["files"]) == ("approved", "clears", [sent.name])
    assert burn["dv_rtn_mps"] == list(chosen.dv_rtn_mps)
    log = run_json(capsys, "log", "--db", operator.database)["decisions"]
    assert [(entry["who"], entry["standing"]["red"]) for entry in log] == [
        ("night shift", 1e-4)
    ] * 3
    text = text_of(tmp_path / "report.pdf")
    assert "Manoeuvre: execute the burn at" in text
    assert f"{number_text(chosen.dv_mps)} m/s" in text
    assert not any(f"{number_text(each.dv_mps)} m/s" in text for each in stray)
    operator.menu("Past reports", tmp_path / "again.pdf")
    operator.dialog(PastReportsDialog).accept()
    operator.settle()
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "report.pdf").read_bytes()
