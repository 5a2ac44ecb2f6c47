"""python docs/screenshots.py: plays the night of docs/shift.md, and saves its pictures."""

import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QDialog, QFileDialog, QPushButton, QWidget

from pcdesk.desk.events.adopted_burn import AdoptedBurn, BurnState
from pcdesk.desk.events.stored_messages import conjunction_of
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.simulated.demo_messages import ORIGINATOR, SEED, scenario_messages, write_fleet
from pcdesk.engine.maneuver.burn import apply_burn
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.engine.synthetic.demo_scenarios import demo_scenarios
from pcdesk.engine.synthetic.scenarios import Scenario
from pcdesk.formats.cdm.write import compose_kvn
from pcdesk.formats.read import read_message
from pcdesk.plots.application import application
from pcdesk.plots.catalog import Page
from pcdesk.ui.dialogs.burn_export import BurnExportDialog
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.window.main_window import MainWindow

IMAGES = Path(__file__).parent / "images"
_RED = demo_scenarios()["red, and the messages agree"]
_TURNING = replace(_RED, before_burn=(replace(_RED.crossing, radial_m=88.0), 1))  # yellow until now
_SATELLITE, _DEBRIS = str(_RED.primary.designator), str(_RED.secondary.designator)
_CALM_S, _PATIENCE_S = 0.8, 600.0  # the first run compiles the engine


class Desk:
    """The real window, on a database of its own."""

    def __init__(self, root: Path, images: Path) -> None:
        self._images = images
        self.window = MainWindow(root / "desk.sqlite")
        self.session = self.window.session
        self.window.resize(1366, 740)
        self.window.show()
        self.session.open()
        self.wait(lambda: self.session.is_open)

    @property
    def burn(self) -> AdoptedBurn:
        event = self.window.selected.assessment
        assert event is not None
        assert event.event.burn is not None
        return event.event.burn

    def wait(self, finished: Callable[[], object] = lambda: True) -> None:
        begun = calm_since = time.monotonic()
        while time.monotonic() - calm_since < _CALM_S:
            loop = QEventLoop()
            QTimer.singleShot(30, loop.quit)
            loop.exec()
            if not finished() or any(job.name != "watch" for job in self.session.jobs.active):
                calm_since = time.monotonic()
            if time.monotonic() - begun > _PATIENCE_S:
                raise TimeoutError("The window did not get to the next step.")

    def receive(self, inbox: Path, files: list[Path]) -> None:
        """Drop messages in the watched folder, and wait until the list has them."""

        def count() -> int:
            return sum(each.event.message_count for each in self.session.assessed.all())

        expected = count() + len(files)
        for path in files:
            shutil.copy(path, inbox)
        self.wait(lambda: count() == expected)

    def select(self, secondary: str) -> None:
        events = self.session.assessed.all()
        wanted = next(each for each in events if each.event.designators[1] == secondary)
        self.window.event_list.select_event(wanted.id)
        self.wait()

    def choose(self, entry: str) -> None:
        self.window.menus.actions[entry].trigger()
        self.wait()

    def press(self, text: str) -> None:
        buttons = self.window.findChildren(QPushButton)
        next(each for each in buttons if each.isVisible() and each.text() == text).click()
        self.wait()

    def dialog(self) -> QDialog:
        return next(each for each in self.window.findChildren(QDialog) if each.isVisible())

    def sign(self, who: str, reason: str) -> None:
        dialog = self.dialog()
        assert isinstance(dialog, SignedStepDialog)
        dialog.who.setText(who)
        dialog.reason.setText(reason)
        dialog.accept()
        self.wait()

    def save(self, name: str, widget: QWidget | None = None) -> None:
        self.window.status.clearMessage()
        self.wait()
        (widget or self.window).grab().save(str(self._images / f"{name}.png"))


def screening_results(files: list[Path], burn: AdoptedBurn, folder: Path) -> list[Path]:
    """What a provider would send for the exported path: these messages, with the burn flown."""
    results = []
    for path in files:
        message = read_message(path.read_bytes())
        conjunction = conjunction_of(message, _SATELLITE)
        assert conjunction is not None
        assert message.combined_radius is not None
        primary, secondary = message.primary.section.values, message.secondary.section.values
        kept = ("OBJECT_DESIGNATOR", "OBJECT_NAME", "OBJECT_TYPE", "MANEUVERABLE")
        results.append(folder / f"{path.stem}_screened.cdm")
        text = compose_kvn(
            apply_burn(conjunction, burn.burn, burn.model),
            header={
                "CREATION_DATE": format_time(now()),
                "ORIGINATOR": ORIGINATOR,
                "MESSAGE_ID": results[-1].stem,
            },
            primary={key: primary[key] for key in kept} | {"EPHEMERIS_NAME": burn.exports[-1].name},
            secondary={key: secondary[key] for key in kept},
            hbr_m=message.combined_radius.metres,
        )
        results[-1].write_text(text, encoding="ascii")
    return results


def written(scenario: Scenario, start: float, folder: Path, seed: int = SEED) -> list[Path]:
    folder.mkdir()
    for name, text in scenario_messages(scenario, start, np.random.default_rng(seed)):
        (folder / f"{name}.cdm").write_text(text, encoding="ascii")
    return sorted(folder.iterdir())


def play_the_night(root: Path, images: Path = IMAGES) -> Desk:
    start, inbox, sent = now(), root / "inbox", root / "sent"
    *yellow, red = written(_TURNING, start, root / "turning")
    files = [path for path in write_fleet(sent, start) if _DEBRIS not in path.name] + yellow
    [update] = written(replace(_RED, count=1, last_hours_ago=0.0), start, root / "later", seed=0)
    inbox.mkdir()
    desk = Desk(root, images)
    window, tabs = desk.window, desk.window.tabs

    desk.session.change_settings(watched_folders=(str(inbox),), theme="light")
    desk.receive(inbox, files)
    desk.press("Dismiss")
    window.event_list.see_all()

    desk.receive(inbox, [red])
    desk.select(_DEBRIS)
    desk.save("shift-alert")
    desk.press("Dismiss")
    desk.save("window")

    desk.choose(Remedy.PLAN_BURN)
    tabs.options.table.setCurrentItem(tabs.options.table.topLevelItem(1))
    desk.save("shift-options")
    desk.press("Adopt…")
    desk.sign("Night shift", "It leaves time for one more message")

    desk.choose(Remedy.SEND_BURN)
    export = desk.dialog()
    assert isinstance(export, BurnExportDialog)
    desk.save("shift-export", export)
    with patch.object(QFileDialog, "getExistingDirectory", return_value=str(sent)):
        export.accept()
    desk.wait()
    desk.sign("Night shift", "Uploaded as a special ephemeris")

    latest = {path.name.split("_")[2]: path for path in (*files, red) if _SATELLITE in path.name}
    desk.receive(inbox, screening_results(list(latest.values()), desk.burn, sent))
    desk.receive(inbox, [update.rename(update.with_name("update.cdm"))])
    desk.save("shift-screened")

    desk.choose(Remedy.APPROVE_BURN)
    desk.sign("Flight director", "Screened clear, and it still clears the latest message")
    assert desk.burn.state is BurnState.APPROVED
    tabs.open_tab(Page.LOG)
    desk.choose("Enlarge the event, or shrink it")
    desk.save("shift-log")
    return desk


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    application(headless=False).setStyle("Fusion")
    with tempfile.TemporaryDirectory() as folder:
        play_the_night(Path(folder)).window.close()
