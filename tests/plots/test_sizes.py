import itertools

import pytest
from PySide6.QtCore import QRectF

from pcdesk.plots.figures import (
    belief,
    collision_rate,
    history,
    impact_plane,
    instantaneous,
    scaled_history,
    sensitivity,
    trend,
    weights,
)
from tests.made import RED, YELLOW, cdm
from tests.plots.drawing import DESKTOP, LAPTOP, SHEET, detail_of, shown

IN_THE_WINDOW = (
    belief,
    collision_rate,
    history,
    instantaneous,
    scaled_history,
    sensitivity,
    weights,
)


@pytest.mark.parametrize("size", [SHEET, LAPTOP, DESKTOP])
def test_every_figure_fits_and_leaves_its_plots_room(database, size):
    detail = detail_of(database, cdm(YELLOW, before_h=36), cdm(RED))
    for module in (trend, impact_plane, *(() if size == SHEET else IN_THE_WINDOW)):
        with shown(module.draw, detail, size=size) as figure:
            name, page = module.__name__, QRectF(-1, -1, size[0] + 2, size[1] + 2)
            assert page.contains(figure.view.ci.geometry()), name
            boxes = [plot.mapRectToScene(plot.rect()) for plot in figure.canvas.plots]
            assert all(box.width() > 130 and box.height() > 60 for box in boxes), name
            assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2)), name
