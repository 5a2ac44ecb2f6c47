from PySide6.QtCore import QPoint

from pcdesk.ui.event_list.searching import matching
from tests.made import FAR, RED, YELLOW, ahead, cdm, run, write


def test_a_filter_takes_a_number_whole():
    rows = ["worldview 4 | 41848 | deb 2 | 20220311", "worldview 2 | 35946 | fengyun 1c"]
    assert matching(rows, str, "WORLDVIEW 2") == [rows[1]]
    assert matching(rows, str, "worldview 3") == []
    assert matching(rows, str, "fengyun world") == matching(rows, str, "359") == [rows[1]]


def test_news_is_marked_until_it_is_seen_also_across_a_restart(operator, tmp_path, capsys):
    tca = ahead(20)
    texts = cdm(YELLOW, tca=tca, before_h=40), cdm(FAR, tca=tca, pair=("101", "201"))
    operator.start(write(tmp_path / "in", *texts, cdm()))
    assert [text[:5] for text in operator.column("Updated")] == ["● new"] * 2
    operator.press("Mark all as seen")
    operator.quit()
    run(capsys, "import", write(tmp_path / "later", cdm(RED, tca=tca)), "--db", operator.database)
    window = operator.start()
    operator.menu("Changed since I looked")
    assert [text[:9] for text in operator.column("Updated")] == ["● changed"]
    operator.click_row(0)
    assert operator.column("Updated") == ["4 h ago"]
    assert window.event_list.views.tabText(1).endswith(" 0")


def test_what_was_just_opened_is_selected_wherever_it_lies(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(tca=ahead(20))))
    operator.type(window.event_list.filter, "manoeuvre")
    operator.menu("Open folder", write(tmp_path / "old", cdm(FAR, pair=("101", "201"))))
    assert window.selected.assessment.satellite == "101"
    assert operator.column("Action") == ["Past (no action)"]


def test_by_satellite_the_timeline_and_the_context_menu(operator, tmp_path):
    texts = cdm(tca=ahead(20)), cdm(FAR, tca=ahead(22), pair=("101", "201"))
    window = operator.start(write(tmp_path / "in", *texts))
    operator.menu("Timeline")
    window.event_list.fleet.timeline.clicked.emit(22 * 3600.0, -1.0)
    assert window.selected.assessment.satellite == "101"
    operator.menu("Upcoming")
    window.event_list.satellite.setCurrentText("SAT 100")
    assert operator.column("Other object") == ["SAT 200"]
    window.event_list.table.customContextMenuRequested.emit(QPoint(5, 5))
    assert window.menus.event.isVisible()
    window.menus.event.close()


def test_the_window_fits_a_laptop_with_no_sideways_scrolling(operator, tmp_path):
    names = {"OBJECT_NAME": "A VERY LONG NAME " * 6}
    window = operator.start(write(tmp_path / "in", cdm(tca=ahead(20), first=names, second=names)))
    table = window.event_list.table
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert window.minimumSizeHint().width() <= 1358
    assert window.minimumSizeHint().height() <= 688
