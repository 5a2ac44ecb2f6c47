"""What the button of each remedy does."""

from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.logbook import bring_back_messages, leave_out_before_jump
from pcdesk.desk.assess.remedies import message_after_jump
from pcdesk.desk.assess.requests import REQUESTS, request_text
from pcdesk.desk.assess.wording import remedies
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.policy.texts import counted
from pcdesk.plots.catalog import Page
from pcdesk.store.database import Database
from pcdesk.ui.dialogs.overrides import RadiusDialog, SeriesDialog
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.tabs.event_tabs import EventTabs
from pcdesk.ui.tabs.maneuver import ManeuverPanel
from pcdesk.ui.window.burn_steps import BurnSteps
from pcdesk.ui.window.menu_handlers import MenuHandlers


class Remedies:
    def __init__(
        self, window: QWidget, selected: SelectedEvent, tabs: EventTabs, handlers: MenuHandlers
    ) -> None:
        self._window, self._selected, self._session = window, selected, selected.session
        self._tabs, self._handlers = tabs, handlers
        self._burn_steps = BurnSteps(window, selected)
        selected.remedy_wanted.connect(self.apply)

    def apply(self, wanted: str) -> None:
        remedy, event = Remedy(wanted), self._selected.by_policy
        if event is None:
            return
        if remedy in REQUESTS:
            text = request_text(event, remedy)
            QApplication.clipboard().setText(text)
            self._handlers.inform(f"This is on the clipboard, to send.\n\n{text}", "Copied")
            return
        actions: dict[Remedy, Callable[[], object]] = {
            Remedy.PLAN_BURN: lambda: self._plan(every_message=False),
            Remedy.CLEAR_EVERY_MESSAGE: lambda: self._plan(every_message=True),
            Remedy.ENTER_RADIUS: lambda: RadiusDialog(self._window, self._session, event).open(),
            Remedy.CHOOSE_SERIES: lambda: SeriesDialog(self._window, self._session, event).open(),
            Remedy.SAMPLE: lambda: self._tabs.begin(Page.SAMPLING),
            Remedy.LEAVE_OUT: lambda: self._leave_out(event),
            Remedy.COMPARE: self._handlers.compare_ephemerides,
            Remedy.OPEN_FILES: self._handlers.open_files,
            Remedy.LOG: lambda: self._tabs.begin(Page.LOG),
            **self._burn_steps.by_remedy(event),
        }
        actions[remedy]()

    def apply_first(self) -> None:
        event = self._selected.assessment
        if event is not None and (offered := remedies(event)):
            self.apply(offered[0])

    def bring_back(self) -> None:
        if (event := self._selected.by_policy) is not None:
            text = "The messages that were left out will count again."
            self._ask("Bring them back", text, event, bring_back_messages, needs_reason=False)

    def _plan(self, every_message: bool) -> None:
        self._tabs.open_tab(Page.BURN)
        panel = self._tabs.panels[Page.BURN]
        assert isinstance(panel, ManeuverPanel)
        self._selected.when_loaded(lambda: panel.begin(every_message))

    def _leave_out(self, event: Assessment) -> None:
        text = (
            f"The {counted(message_after_jump(event) or 0, 'message')} before the jump will no "
            "longer count, and the event may turn green. Do this only if you know why the orbit "
            "jumped, as after a confirmed manoeuvre: a bad orbit fit looks the same.\n\n"
            "The step is logged, and the Event menu undoes it."
        )
        self._ask("Leave them out", text, event, leave_out_before_jump, needs_reason=True)

    def _ask(
        self,
        title: str,
        text: str,
        event: Assessment,
        step: Callable[[Database, Assessment, str, str], None],
        needs_reason: bool,
    ) -> None:
        def take(who: str, reason: str) -> None:
            self._session.write(lambda database: step(database, event, who, reason))

        SignedStepDialog(self._window, self._session, title, text, take, needs_reason).open()
