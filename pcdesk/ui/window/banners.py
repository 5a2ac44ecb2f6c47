"""Alerts that must not be missed: banners above the list, and desktop notifications."""

import shutil
from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QProcess, Signal
from PySide6.QtWidgets import QApplication, QFrame, QSystemTrayIcon, QWidget

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_alarm, burn_name
from pcdesk.desk.assess.ranking import urgency
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.assess.wording import headline, reason
from pcdesk.desk.ingest.importing import Imported
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import counted, time_text
from pcdesk.plots.application import has_display
from pcdesk.plots.theme import LIGHT
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import icon
from pcdesk.ui.widgets.controls import NO_MARGINS, UtcEdit, button, column, plain_label, row
from pcdesk.ui.window.what_if_dock import what_if_text


class Banner(QFrame):
    """A banner is hidden while it has no text. With `once`, its button also hides it."""

    def __init__(self, *actions: tuple[str, Callable[[], object]], once: bool = False) -> None:
        super().__init__()
        self.label = plain_label()
        self.paint("#ffe9a8", "#1b1f24")
        buttons = [button(*action) for action in actions]
        for choice in buttons if once else ():
            choice.clicked.connect(self.hide)
        self.row = row(self.label, *buttons, grows=self.label, margins=(8, 2, 4, 2))
        self.setLayout(self.row)
        self.hide()

    def paint(self, background: str, ink: str) -> None:
        self.setStyleSheet(f"Banner {{ background: {background} }}")
        self.label.setStyleSheet(f"color: {ink}")

    def say(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))


class Banners(QWidget):
    wanted = Signal(str)  # the id of an event to show
    notified = Signal(str, str)  # the title and text of a desktop notification

    def __init__(
        self,
        session: Session,
        show_problems: Callable[[], object],
        compare: Callable[[], object],
        make_policy: Callable[[], object],
    ) -> None:
        super().__init__()
        self._session = session
        self._unseen: dict[str, Assessment] = {}
        session.assessed.updated.connect(self._on_updated)
        session.assessed.removed.connect(self._on_removed)
        self._tray: QSystemTrayIcon | None = None
        self.worse = Banner(("Show", self._show_next), ("Dismiss", self._dismiss))
        self.replay = Banner(("Back to now", lambda: session.change_conditions(as_of=None)))
        self.as_of = UtcEdit(session.conditions.clock())
        self.as_of.setAccessibleName("Time of the replay, UTC")
        self.as_of.dateTimeChanged.connect(
            lambda: session.change_conditions(as_of=self.as_of.seconds())
        )
        self.replay.row.insertWidget(1, self.as_of)
        self.what_if = Banner(
            ("Reset", session.try_settings), ("Make this the policy…", make_policy)
        )
        self.incomplete = Banner(("Resume", session.refresh))
        self.watching = Banner()
        self.settings = Banner(("Keep the settings in use", session.accept_settings))
        self.unread = Banner(("Show", show_problems), once=True)
        self.uncompared = Banner(("Compare…", compare), once=True)
        news = (self.worse, self.unread, self.uncompared)
        conditions = (self.what_if, self.replay, self.incomplete, self.watching, self.settings)
        self.setLayout(column(*news, *conditions, margins=NO_MARGINS, spacing=1))
        session.arrived.connect(self._on_arrived)
        session.assessed.worsened.connect(self._on_worsened)
        for signal in (
            session.conditions_changed,
            session.problems_changed,
            session.assessed.settled,
        ):
            signal.connect(self._show_state)
        self.notified.connect(self._tell_the_desktop)

    def _show_state(self) -> None:
        session, as_of = self._session, self._session.conditions.as_of
        replay = f"Replay as of {time_text(as_of)} UTC: no later messages, and no alerts."
        self.replay.say("" if as_of is None else replay)
        self.as_of.show_time(session.conditions.clock())
        tried = what_if_text(session)
        self.what_if.say(tried and f"What-if: {tried}. Alerts and reports keep to the policy.")
        stopped = "The assessment was stopped: events may be missing from the list, or out of date."
        self.incomplete.say(stopped if session.assessed.incomplete else "")
        self.watching.say(session.watch_trouble)
        damaged = (
            "The stored settings are damaged: the defaults are in use, and no folder is watched. "
            "Restore a backup, or enter yours again and keep them."
        )
        self.settings.say(damaged if session.settings_damaged else "")

    def _on_arrived(self, arrived: Imported) -> None:
        if arrived.failed:
            first = next(problem for problem in arrived.problems if not problem.skipped)
            title = f"{counted(arrived.failed, 'new file')} could not be read"
            self.unread.say(f"{title}: an event may be missing, or out of date.")
            self.notified.emit(title, str(first))
        if arrived.uncompared:
            count = counted(arrived.uncompared, "new ephemeris", "new ephemerides")
            self.uncompared.say(f"{count} arrived, and nothing has been compared with it yet.")
            self.notified.emit(count, "Choose what to compare it with.")

    def _on_worsened(self, events: Sequence[Assessment]) -> None:
        self._unseen.update((event.id, event) for event in events)
        self._show_unseen()
        worst = min(events, key=_alarms_first)
        more = f", and {len(events) - 1:,} more" if len(events) > 1 else ""
        self.notified.emit(
            f"{worst.title}{more}", _alarm_text(worst) or f"{headline(worst)} {reason(worst)}"
        )

    def _on_updated(self, events: Sequence[Assessment]) -> None:
        """An alert says what holds now, and goes once its event has been dealt with."""
        if self._session.replaying or not (known := [e for e in events if e.id in self._unseen]):
            return
        for event in map(self._session.assessed.by_policy, known):
            self._unseen[event.id] = event
            if not (is_open(event) or burn_alarm(event)):
                del self._unseen[event.id]
        self._show_unseen()

    def _on_removed(self, ids: set[str]) -> None:
        if not self._session.replaying:
            self._unseen = {key: event for key, event in self._unseen.items() if key not in ids}
            self._show_unseen()

    def _worst(self) -> Assessment | None:
        return min(self._unseen.values(), key=_alarms_first, default=None)

    def _show_unseen(self) -> None:
        worst, others = self._worst(), len(self._unseen) - 1
        more = f" {others:,} more got worse." if others else ""
        if worst is None:
            self.worse.say("")
            return
        verdict, alarm = verdict_on(worst), burn_alarm(worst)
        self.worse.paint(LIGHT.colour_of(Level.RED if alarm else verdict.action), LIGHT.background)
        text = f"{verdict.action.symbol} {worst.title}. {headline(worst)} {verdict.cause}."
        self.worse.say((f"⚠ {_alarm_text(worst)}" if alarm else text) + more)

    def _show_next(self) -> None:
        if (worst := self._worst()) is not None:
            del self._unseen[worst.id]
            self._session.try_settings()  # a what-if could hide what the alert is about
            self.wanted.emit(worst.id)
        self._show_unseen()

    def _dismiss(self) -> None:
        self._unseen.clear()
        self._show_unseen()

    def _tell_the_desktop(self, title: str, text: str) -> None:
        if not has_display():
            return
        QApplication.alert(self.window())
        if QSystemTrayIcon.isSystemTrayAvailable():
            self._tray = self._tray or QSystemTrayIcon(icon(), self)
            self._tray.show()
            self._tray.showMessage(title, text, QSystemTrayIcon.MessageIcon.Warning, 60_000)
        elif program := shutil.which("notify-send"):  # a desktop with no tray, such as GNOME
            arguments = ["--app-name=pcdesk", "--urgency=critical", "--", title, escape(text)]
            QProcess.startDetached(program, arguments)


def _alarms_first(event: Assessment) -> tuple[object, ...]:
    return not burn_alarm(event), *urgency(event)


def _alarm_text(event: Assessment) -> str:
    burn, alarm = event.event.burn, burn_alarm(event)
    return f"{burn_name(burn)}. {alarm}" if burn and alarm else ""
