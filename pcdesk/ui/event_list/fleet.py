"""The fleet: a timeline of the coming days, and the risk that each satellite carries."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter

from pcdesk.desk.assess.assessment import Assessment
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
    picked = Signal(str)  # the id of an event

    def __init__(
        self, session: Session, appearance: Appearance, events: Callable[[], list[Assessment]]
    ) -> None:
        super().__init__()
        self._session, self._events = session, events
        self._fleet: list[SatelliteRisk] = []
        self.timeline = FigureView("Timeline", self._draw, session.jobs, appearance)
        self.timeline.clicked.connect(self._pick)
        self.table = TextView("Risk by satellite", lambda: satellites(self._fleet), appearance)
        splitter = QSplitter()
        splitter.addWidget(self.timeline)
        splitter.addWidget(self.table)
        splitter.setSizes([900, 460])
        self.setLayout(column(splitter, margins=NO_MARGINS))

    def render_now(self) -> None:
        events = self._events()
        self._session.jobs.start(lambda _: satellite_risks(events), self._show, name="fleet")

    def _pick(self, at: float, y: float) -> None:
        self.picked.emit(timeline.event_at(self._fleet, at, y).id)

    def _show(self, fleet: list[SatelliteRisk]) -> None:
        self._fleet = fleet
        self.timeline.invalidate()
        self.table.invalidate()

    def _draw(self, canvas: Canvas) -> None:
        timeline.draw(canvas, self._fleet)
