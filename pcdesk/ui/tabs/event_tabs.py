"""The tabs on the selected event. Their docks come from the catalogs of figures and texts."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.catalog import FIGURES, Figure, Page
from pcdesk.plots.painting import warm_up
from pcdesk.report.blocks import Block, Paragraph
from pcdesk.report.catalog import SECTIONS, ReportSection
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.tabs.burn_options import BurnOptions
from pcdesk.ui.tabs.dock_row import DockRow
from pcdesk.ui.tabs.doubts import DoubtsPanel
from pcdesk.ui.tabs.log import LogPanel
from pcdesk.ui.tabs.maneuver import ManeuverPanel
from pcdesk.ui.tabs.messages import MessagesPanel
from pcdesk.ui.tabs.policy_log import PolicyLogView
from pcdesk.ui.tabs.sampling import SamplingPanel
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import column, flat_tabs, tooltip
from pcdesk.ui.widgets.figure_view import FigureView
from pcdesk.ui.widgets.text_view import TextView

FOUR_PLOTS = "Four plots"  # a tab that is there only once it has been asked for
_FOUR = ("Impact plane", "Pl / Bel", "Collision rate", "Instantaneous Pc")
_REDRAW_EVERY_S = 600
_TABS = [*Page, FOUR_PLOTS]
_PARTS: list[Figure | ReportSection] = [*SECTIONS, *FIGURES]
_HELP = {
    Page.DECISION: "How the Pc has moved, how the objects pass, and what is in doubt.",
    Page.ENCOUNTER: "When the risk arises, and the Pc by each method.",
    Page.EVIDENCE: "What all the messages say together, and what other practices would do.",
    Page.SAMPLING: "A second opinion on the Pc.",
    Page.DATA: "Every caveat and number, and whether the orbits are fit to act on.",
    Page.MESSAGES: "Each message as it came.",
    Page.BURN: "Choose a burn, and see how the adopted one stands.",
    Page.LOG: "Who decided what, and why.",
}


class EventTabs(QTabWidget):
    """Each tab is built when it is first opened."""

    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self.figures: dict[str, FigureView] = {}  # by title, without those of the four plots' tab
        self.texts: dict[str, TextView] = {}
        self.panels: dict[str, QWidget] = {}
        self.hosts: dict[str, DockRow] = {}
        self.layouts: Mapping[str, str] = {}  # as the operator left the docks, by tab
        self.doubts = DoubtsPanel(selected, lambda: self.open_tab(Page.DATA))
        self._views: list[FigureView] = []
        self._selected, self._appearance = selected, appearance
        self._drawn_id: str | None = None
        self._drawn: object = None
        self.setDocumentMode(True)
        flat_tabs(self.tabBar())
        for number, name in enumerate(_TABS):
            self.addTab(QWidget(), name)
            if isinstance(name, Page):
                self.setTabToolTip(number, tooltip(f"{_HELP[name]} (Ctrl+{number + 1})"))
        self.setTabVisible(_TABS.index(FOUR_PLOTS), False)
        self.currentChanged.connect(self._build)
        selected.changed.connect(self._on_selected_changed)

    @property
    def current(self) -> str:
        return _TABS[self.currentIndex()]

    def prepare(self) -> None:
        """Build the first tab now, and not in the moment when the list fills."""
        self._build(self.currentIndex())
        for view in self._views:
            view.prepare()
        warm_up(self._appearance.theme)

    def open_tab(self, name: str) -> None:
        if name in _TABS:
            self.setTabVisible(_TABS.index(name), True)
            self.setCurrentIndex(_TABS.index(name))

    def begin(self, name: str) -> None:
        """Open a tab, and start on what it is for."""
        self.open_tab(name)
        panel = self.panels[name]
        assert isinstance(panel, SamplingPanel | ManeuverPanel | LogPanel)
        self._selected.when_loaded(panel.begin)

    def restore(self, layouts: Mapping[str, str]) -> None:
        """A tab that has no layout among these gets its usual one."""
        self.layouts = layouts
        for name, host in self.hosts.items():
            host.arrange(layouts.get(name))

    def _build(self, index: int) -> None:
        page, name = self.widget(index), _TABS[index]
        if page is None or page.layout() is not None:
            return
        docks = None
        if columns := self._columns(name):
            self.hosts[name] = docks = DockRow(columns, self.layouts.get(name))
        panel = self._panel(name)
        if panel is not None:
            self.panels[name] = panel
        parts = (part for part in (panel, docks) if part is not None)
        page.setLayout(column(*parts, grows=docks, margins=(0, 2, 0, 0), spacing=0))

    def _panel(self, name: str) -> QWidget | None:
        selected, appearance = self._selected, self._appearance
        makers: dict[str, Callable[[], QWidget]] = {
            Page.MESSAGES: lambda: MessagesPanel(selected, appearance),
            Page.SAMPLING: lambda: SamplingPanel(selected),
            Page.BURN: lambda: ManeuverPanel(selected),
            Page.LOG: lambda: LogPanel(selected),
        }
        return makers[name]() if name in makers else None

    def _columns(self, name: str) -> list[dict[str, QWidget]]:
        if name == FOUR_PLOTS:
            return [{each.title: self._figure(each)} for each in FIGURES if each.title in _FOUR]
        columns: defaultdict[int, dict[str, QWidget]] = defaultdict(dict)
        for part in _PARTS:
            if part.page == name and part.column is not None:
                view = self._figure(part) if isinstance(part, Figure) else self._text(part)
                columns[part.column][part.title] = view
                if isinstance(view, FigureView):
                    self.figures[part.title] = view
        if name == Page.DECISION:
            columns[2]["Doubts"] = self.doubts
        if name == Page.BURN:
            columns[0]["Options"] = self.options = BurnOptions(self._selected, self._appearance)
            self.figures["Map"].clicked.connect(self.options.try_point)
        if name == Page.LOG:
            columns[1]["Changes of policy"] = PolicyLogView(
                self._selected.session, self._appearance
            )
        return [columns[number] for number in sorted(columns)]

    def _figure(self, figure: Figure) -> FigureView:
        draw = partial(self._draw, figure)
        view = FigureView(figure.title, draw, self._selected.session.jobs, self._appearance)
        for other in self._views:  # the time axes move together
            view.span_changed.connect(other.show_span)
            other.span_changed.connect(view.show_span)
        self._views.append(view)
        view.invalidate()
        return view

    def _text(self, section: ReportSection) -> TextView:
        blocks = partial(self._blocks, section)
        self.texts[section.title] = view = TextView(section.title, blocks, self._appearance)
        view.invalidate()
        return view

    def _draw(self, figure: Figure, canvas: Canvas) -> None:
        if self._selected.detail is None:
            raise NothingToDraw(self._waiting())
        figure.draw(canvas, self._selected.detail)

    def _blocks(self, section: ReportSection) -> Sequence[Block]:
        if self._selected.detail is None:
            return [Paragraph(self._waiting(), faint=True)]
        return section.blocks(self._selected.detail) or [Paragraph(section.if_empty, faint=True)]

    def _waiting(self) -> str:
        return "No event is selected." if self._selected.assessment is None else "Computing…"

    def _on_selected_changed(self) -> None:
        self._build(self.currentIndex())
        event, detail = self._selected.assessment, self._selected.detail
        event_id, inputs = event.id if event else None, detail and _what_is_drawn(detail)
        for figure in self._views:
            if event_id != self._drawn_id:
                figure.forget_zoom()
            # The clock moves only the line for now, and a redraw would undo the operator's zoom.
            if (event_id, inputs) != (self._drawn_id, self._drawn):
                figure.invalidate()
        for text in self.texts.values():
            text.invalidate()
        self._drawn_id, self._drawn = event_id, inputs


def _what_is_drawn(detail: EventDetail) -> tuple[object, ...]:
    event = detail.assessment
    parts = (detail.contents, detail.curves, detail.burn_study, detail.estimate, event.results)
    now = event.as_of // _REDRAW_EVERY_S
    return (*parts, event.thresholds, event.criteria, event.dst_class, event.deadline, now)
