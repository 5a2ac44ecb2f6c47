import os
import tempfile

import pytest
from hypothesis import settings

from pcdesk.engine.orbit import iers
from pcdesk.plots.application import QtUnavailable, application
from pcdesk.store.database import Database

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Test modules parse times as they are imported, which must not read the user's IERS files.
_USER = tempfile.TemporaryDirectory(prefix="pcdesk-tests-")
os.environ["PCDESK_DB"] = os.path.join(_USER.name, "pcdesk.sqlite")
_PACKAGED_TABLES = iers.tables()

settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

# Where Qt lacks a system library, the tests that draw are left out, and the summary says so.
try:
    application(headless=False)
    _NO_QT = None
    pytest_plugins = ["pytestqt.plugin"]
except QtUnavailable as error:
    if os.environ.get("PCDESK_NEEDS_QT"):
        raise
    _NO_QT = f"The tests of the window, the plots and the PDF were not run: {error}"
    collect_ignore = ["ui", "plots", "report"]


def pytest_terminal_summary(terminalreporter):
    if _NO_QT:
        terminalreporter.write_line(_NO_QT, yellow=True)


@pytest.fixture(autouse=True)
def _own_database(tmp_path, monkeypatch):
    """No test touches the database, the log or the IERS files of the person who runs it."""
    monkeypatch.setenv("PCDESK_DB", str(tmp_path / "user" / "pcdesk.sqlite"))
    yield
    iers.use(_PACKAGED_TABLES)


@pytest.fixture
def database(tmp_path):
    opened = Database(tmp_path / "desk.sqlite")
    yield opened
    opened.close()
