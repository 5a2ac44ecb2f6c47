"""Alerts that must not be missed: banners above the list, and desktop notifications."""

import shutil
from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QProcess, Signal
from PySide6.QtWidgets import QApplication, QFrame, QSystemTrayIcon, QWidget

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.ranking import urgency
from pcdesk.desk.assess.wording import headline, reason
from pcdesk.desk.ingest.importing import Imported
from pcdesk.desk.policy.texts import counted, time_text
from pcdesk.plots.application import has_display
from pcdesk.plots.theme import LIGHT
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import icon
from pcdesk.ui.widgets.controls import NO_MARGINS, button, column, plain_label, row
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
        self.setLayout(row(self.label, *buttons, grows=self.label, margins=(8, 2, 4, 2)))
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
        self._tray: QSystemTrayIcon | None = None
        self.worse = Banner(("Show", self._show_next), ("Dismiss", self._dismiss))
        self.replay = Banner(("Back to now", lambda: session.change_conditions(as_of=None)))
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
        worst = min(events, key=urgency)
        more = f", and {len(events) - 1:,} more" if len(events) > 1 else ""
        self.notified.emit(f"{worst.title}{more}", f"{headline(worst)} {reason(worst)}")

    def _on_updated(self, events: Sequence[Assessment]) -> None:
        """An alert that is still up says what holds now, as the list does."""
        if not self._session.replaying and (known := [e for e in events if e.id in self._unseen]):
            self._unseen.update((e.id, self._session.assessed.by_policy(e)) for e in known)
            self._show_unseen()

    def _worst(self) -> Assessment | None:
        return min(self._unseen.values(), key=urgency, default=None)

    def _show_unseen(self) -> None:
        worst, others = self._worst(), len(self._unseen) - 1
        more = f" {others:,} more got worse." if others else ""
        if worst is None:
            self.worse.say("")
            return
        verdict = verdict_on(worst)
        self.worse.paint(LIGHT.colour_of(verdict.action), LIGHT.background)
        self.worse.say(
            f"{verdict.action.symbol} {worst.title}. {headline(worst)} {verdict.cause}.{more}"
        )

    def _show_next(self) -> None:
        if (worst := self._worst()) is not None:
            del self._unseen[worst.id]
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
