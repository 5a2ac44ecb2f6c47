"""Events' details, and what a drawn figure shows."""

from contextlib import contextmanager
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsTextItem

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.detail.loading import load_detail
from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.progress import Progress
from pcdesk.plots.canvas import Canvas
from pcdesk.plots.painting import drawn, picture
from pcdesk.plots.theme import LIGHT
from tests.made import assessed, write_oems

SHEET, LAPTOP, DESKTOP = SIZES = (335, 210), (450, 300), (630, 560)


class Mark(NamedTuple):
    x: float
    y: float
    symbol: str
    colour: str
    filled: bool


class Shown(NamedTuple):
    canvas: Canvas
    view: pg.GraphicsLayoutWidget

    @property
    def words(self):
        items = self.view.scene().items()
        text = " ".join(i.toPlainText() for i in items if isinstance(i, QGraphicsTextItem))
        return text.replace("\u2060", "").replace("\u00a0", " ")

    def items(self, kind):
        return [item for item in self.view.scene().items() if isinstance(item, kind)]

    def marks(self, plot=0):
        """From left to right."""
        found = []
        for item in self.items(pg.ScatterPlotItem):
            if item.getViewBox() is self.canvas.plots[plot]:
                pen, brush = (item.opts[part].color().name() for part in ("pen", "brush"))
                look = item.opts["symbol"], pen, pen == brush
                found += [Mark(x, y, *look) for x, y in zip(*item.getData(), strict=True)]
        return sorted(found)


@contextmanager
def shown(draw, *subject, size=LAPTOP, **more):
    canvases = []

    def keep(canvas):
        canvases.append(canvas)
        draw(canvas, *subject, **more)

    with drawn(keep, LIGHT, size) as view:
        picture(view, LIGHT, svg=False)
        yield Shown(canvases[0], view)


def detail_of(database, *texts, **conditions):
    [assessment] = assessed(database, *texts, **conditions)
    return list(load_detail(database, assessment, Conditions(**conditions), Progress()))[-1]


def pair_detail(database, folder):
    primary, secondary = import_paths(database, write_oems(folder)).ephemerides
    add_ephemeris_pairs(database, primary.sha256, [secondary.sha256], hbr_m=10.0)
    [assessment] = triage(database, Conditions())
    return next(load_detail(database, assessment, Conditions(), Progress()))
