from itertools import product

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from pcdesk.desk.assess.ranking import open_action
from tests.made import FAR, RED, ahead, cdm, write


def test_drop_sort_filter_and_a_bad_file(operator, folder):
    window = operator.start()
    write(folder, cdm()[:800])
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(folder))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
    operator.settle()
    assert "1 file needs attention" in window.status.problems.text()
    assert "004.cdm:" in window.workspace.problems.list.item(0).text()
    window.event_list.table.sortByColumn(4, Qt.SortOrder.AscendingOrder)
    assert operator.column("Other object") == ["SAT 200", "SAT 201", "SAT 202"]
    assert (
        window.selected.assessment.event.designators[1] == "202"
    )  # the selection stays with its event
    operator.type(window.event_list.filter, "yellow")
    assert operator.column("Other object") == ["SAT 201"]


def test_each_action_is_painted_in_its_colour(operator, tmp_path):
    tca = ahead(6)
    texts = [cdm(miss, tca=tca, before_h=7, pair=("100", f"{miss:.0f}")) for miss in (RED, FAR)]
    table = operator.start(write(tmp_path / "in", *texts)).event_list.table
    theme, image = operator.window.appearance.theme, table.viewport().grab().toImage()
    colours = [theme.colour_of(open_action(event)).lower() for event in table.events.shown]
    assert len(set(colours)) == 2
    for row, colour in enumerate(colours):
        cell = image.copy(table.visualRect(table.events.index(row, 0)))
        places = product(range(cell.width()), range(cell.height()))
        assert {cell.pixelColor(*place).name() for place in places} & set(colours) == {colour}
