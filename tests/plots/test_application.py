import os
import subprocess
import sys

import pytest

from pcdesk.cli.main import main

pytestmark = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="Linux's libraries")


def test_a_missing_library_names_the_packages(monkeypatch, capsys):
    class Lacking:
        def __getattr__(self, name):
            raise ImportError("libEGL.so.1: cannot open shared object file: No such file")

    monkeypatch.setitem(sys.modules, "PySide6.QtGui", Lacking())
    assert main([]) == 1
    said = capsys.readouterr().err
    assert "needs the system library libEGL.so.1" in said
    assert "apt install libegl1" in said


def test_no_display_points_to_the_commands():
    env = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}
    process = subprocess.run(
        [sys.executable, "-m", "pcdesk"], env=env, capture_output=True, text=True
    )
    assert (process.returncode, "no display" in process.stderr) == (1, True)
