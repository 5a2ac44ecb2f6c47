from contextlib import closing

import pytest
from PySide6.QtCore import Qt

from pcdesk.desk.ingest.ephemeris_pairs import remove_ephemeris_pair
from pcdesk.store import ephemerides
from pcdesk.store.database import Database
from pcdesk.ui.dialogs.compare import CompareDialog
from tests.made import RED, ahead, small_disc_pc, write_oems
from tests.reference import DATA, needs_data


def test_a_folder_of_ephemerides_becomes_an_event(operator, tmp_path):
    write_oems(tmp_path / "oems", tca=ahead(20))
    window = operator.start(tmp_path / "oems")
    dialog = operator.dialog(CompareDialog)
    dialog.form.radius.setText("10")
    dialog.accept()
    operator.settle()
    assert window.selected.assessment.pc_result.pc == pytest.approx(
        small_disc_pc(RED), rel=0.02, abs=0
    )
    operator.menu("Encounter")
    rate = window.selected.detail.curves.rate
    start, stop = window.tabs.figures["Collision rate"].canvas.zoom(500.0)
    assert stop - start < 0.5
    assert ((rate.t_s > start) & (rate.t_s < stop)).sum() > 15  # the pass has a shape


@pytest.fixture
def two_pairs(tmp_path):
    write_oems(tmp_path / "oems", tca=ahead(20))
    write_oems(tmp_path / "oems", 300e3, tca=ahead(40), names=("300", "400"))
    return tmp_path / "oems"


def pairs_in(window):
    return sorted(each.event.designators for each in window.session.assessed.all())


def test_the_operator_swaps_and_ticks_and_is_told_the_keys(operator, two_pairs):
    window, told = operator.start(two_pairs), []
    operator.dialog(CompareDialog).reject()
    stored = ephemerides.listed(window.session.database)
    dialog = CompareDialog(window, window.session, stored, then=told.append)
    dialog.open()
    assert not dialog.ok.isEnabled()
    operator.settle()
    assert dialog.summary.text() == "2 pairs of ephemerides share time, and 1 comes close."
    assert dialog.ok.text() == "Compare 1 pair"
    dialog.table.selectRow(1)
    operator.qtbot.keyClick(dialog.table, Qt.Key.Key_Space)
    dialog.swap.click()
    dialog.ok.click()
    operator.settle()
    assert pairs_in(window) == [("100", "200"), ("400", "300")]
    assert told == [{each.event.anchor.pair for each in window.session.assessed.all()}]


def test_a_shape_is_for_one_satellite(operator, two_pairs):
    window = operator.start(two_pairs)
    dialog = operator.dialog(CompareDialog)
    dialog.form.shape.setCurrentText("box")
    for edit in (*dialog.form.sides, dialog.form.other_radius):
        edit.setText("2")
    dialog.table.rows.toggle([1])
    dialog.accept()
    assert "one satellite" in dialog.error.text()
    dialog.table.rows.toggle([1])
    dialog.accept()
    operator.settle()
    [event] = window.session.assessed.all()
    assert "box 2 × 2 × 2 m" in event.pc_result.radius.source


def test_it_says_when_nothing_shares_time(operator, two_pairs):
    operator.start(*two_pairs.glob("[13]00*"))
    dialog = operator.dialog(CompareDialog)
    assert dialog.summary.text() == "No two ephemerides of different objects share time."
    assert not dialog.ok.isEnabled()


def test_a_window_drops_a_comparison_that_another_program_removes(operator, two_pairs):
    window = operator.start(two_pairs)
    operator.dialog(CompareDialog).accept()
    operator.settle()
    [event] = window.session.assessed.all()
    with closing(Database(window.session.path)) as other:
        remove_ephemeris_pair(other, event.event)
    operator.qtbot.waitUntil(lambda: not pairs_in(window), timeout=30_000)
    dialog = CompareDialog(window, window.session, ephemerides.listed(window.session.database))
    operator.settle()
    assert dialog.table.rows.index(0, 4).data() == "comes close, removed earlier"
    assert dialog.table.rows.ticked() == []


@needs_data
def test_the_reference_folder_gives_its_four_pairs(operator):
    window = operator.start(DATA / "ephemerides")
    operator.dialog(CompareDialog).accept()
    operator.settle()
    events = window.session.assessed.all()
    assert sorted((each.event.ephemerides.primary.name, each.level) for each in events) == [
        ("CALIPSO", "yellow"),
        ("SWIFT", "red"),
        ("THEMIS A", "yellow"),
        ("WORLDVIEW 2", "red"),
    ]
