import pytest
from PySide6.QtWidgets import QGraphicsView

from pcdesk.plots import axes, margins
from pcdesk.ui.event_list import cells, columns


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (columns, "length_text"),
        (cells, "pc_trend"),
        (axes.PlainAxis, "tickStrings"),
        (margins._Margin, "_place"),
    ],
)
def test_an_error_in_painting_is_reported_and_the_window_lives_on(
    operator, folder, qtbot, monkeypatch, owner, name
):
    window = operator.start(folder)
    with qtbot.captureExceptions() as errors, monkeypatch.context() as broken:
        broken.setattr(owner, name, lambda *_: 1 / 0)
        for axis in [item for view in window.findChildren(QGraphicsView) for item in view.items()]:
            if isinstance(axis, axes.PlainAxis):
                axis.picture = None  # it is painted from this, once it has been drawn
        window.grab()
    assert {kind for kind, _, _ in errors} == {ZeroDivisionError}
    assert len(operator.column("Action")) == 3
