from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from tests.made import cdm, write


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
