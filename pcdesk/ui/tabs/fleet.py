"""The fleet: a timeline of the coming days, and the risk that each satellite carries."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pcdesk.desk.assess.fleet import SatelliteRisk, satellite_risks
from pcdesk.plots.canvas import Canvas
from pcdesk.plots.figures import timeline
from pcdesk.report.sections.fleet import satellites
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import NO_MARGINS, column
from pcdesk.ui.widgets.deferred_view import DeferredView
from pcdesk.ui.widgets.figure_view import FigureView
from pcdesk.ui.widgets.text_view import TextView


class FleetPanel(DeferredView):
    def __init__(self, session: Session, appearance: Appearance) -> None:
        super().__init__()
        self._session = session
        self._fleet: list[SatelliteRisk] = []
        self.timeline = FigureView("Timeline", self._draw, session.jobs, appearance)
        self.table = TextView("Risk by satellite", lambda: satellites(self._fleet), appearance)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.timeline)
        splitter.addWidget(self.table)
        splitter.setSizes([300, 200])
        self.setLayout(column(splitter, margins=NO_MARGINS))
        session.assessed.settled.connect(self.invalidate)
        self.invalidate()

    def render_now(self) -> None:
        events = self._session.assessed.all()
        self._session.jobs.start(lambda _: satellite_risks(events), self._show, name="fleet")

    def _show(self, fleet: list[SatelliteRisk]) -> None:
        self._fleet = fleet
        self.timeline.invalidate()
        self.table.invalidate()

    def _draw(self, canvas: Canvas) -> None:
        timeline.draw(canvas, self._fleet)
