import sys

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from pcdesk.engine.errors import UnusableValue
from pcdesk.ui.window.error_dialog import log_path
from tests.made import cdm, write


def test_an_unexpected_error_is_logged_and_shown_and_the_window_lives(
    operator, tmp_path, monkeypatch
):
    window = operator.start()
    window.session.jobs.start(lambda _: {}["in a job"])
    operator.settle()
    assert "in a job" in operator.dialog(QMessageBox).text()
    assert isinstance(operator.crashes.pop(), KeyError)

    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    window.errors.catch_everything()
    QTimer.singleShot(0, lambda: {}["in a slot"])
    operator.until(lambda: "in a slot" in operator.dialog(QMessageBox).text())
    assert log_path().read_text(encoding="utf-8").count("Traceback") == 2
    operator.menu("Open folder", write(tmp_path / "in", cdm()))
    assert len(window.event_list.listed()) == 1


def _raise(error):
    raise error


def _in_a_job(window, error):
    window.session.jobs.start(lambda _: _raise(error))


def _in_steps(window, error):
    window.session.jobs.start_stepwise(lambda _: map(_raise, [error]))


def _in_a_slot(window, error):
    QTimer.singleShot(0, lambda: _raise(error))


@pytest.mark.parametrize("fail", [_in_a_job, _in_steps, _in_a_slot])
@pytest.mark.parametrize("kind", [UnusableValue, OSError, ValueError])
def test_only_an_error_meant_for_the_operator_is_shown_plainly(operator, monkeypatch, fail, kind):
    window = operator.start()
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    window.errors.catch_everything()
    fail(window, kind("the cause"))
    operator.settle()
    shown = operator.dialog(QMessageBox).text()
    if kind is ValueError:
        assert shown.startswith("Something went wrong")
        assert "Unexpected error" in log_path().read_text(encoding="utf-8")
        operator.crashes.clear()
    else:
        assert shown == "the cause"
