"""Starting Qt. Where the system lacks something, say what to install instead of crashing."""

import ctypes
import importlib.util
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from pcdesk.engine.errors import UserFacingError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

DEBIAN_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon0 libxkbcommon-x11-0 "
    "libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 fonts-dejavu-core"
)
FEDORA_PACKAGES = (
    "mesa-libEGL mesa-libGL glib2 fontconfig dbus-libs libxkbcommon-x11 xcb-util-cursor "
    "xcb-util-wm xcb-util-keysyms dejavu-sans-fonts"
)


class QtUnavailable(UserFacingError):
    """The text says what is missing and how to get it."""


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM", "").startswith(("offscreen", "minimal")):
        return False
    if not sys.platform.startswith("linux"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def application(*, headless: bool) -> "QApplication":
    """The one QApplication. A headless one needs no display. Raises QtUnavailable."""
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtGui import QFont, QFontDatabase
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise _lacking(str(error)) from error
    running = QApplication.instance()
    if isinstance(running, QApplication):
        return running
    arguments = ["pcdesk"]
    if headless and sys.platform.startswith("linux"):
        arguments += ["-platform", "offscreen"]
    elif sys.platform.startswith("linux") and not os.environ.get("QT_QPA_PLATFORM"):
        _check_display()
    if sys.platform == "win32":  # offscreen, Qt does not look for the system's fonts
        os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))
    qInstallMessageHandler(_stop_if_fatal)
    app = QApplication(arguments)
    qInstallMessageHandler(None)
    app.setApplicationName("pcdesk")
    if sys.platform == "win32" and not has_display():  # it would take the first font by name
        app.setFont(QFont(["DejaVu Sans", "Arial"], app.font().pointSize()))
    if not QFontDatabase.families():
        raise _lacking("no font is installed")
    return app


def _check_display() -> None:
    if not has_display():
        raise QtUnavailable(
            "there is no display for the window. `pcdesk assess PATH` prints the triage table, "
            "and `pcdesk report PATH --out report.pdf` writes the report, without one."
        )
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None or os.environ.get("WAYLAND_DISPLAY"):
        return
    plugin = Path(spec.origin).parent / "Qt" / "plugins" / "platforms" / "libqxcb.so"
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        raise _lacking(str(error)) from error


def _lacking(cause: str) -> QtUnavailable:
    library = re.search(r"lib[\w.+-]+\.so[\d.]*(?=: cannot open)", cause)
    what = f"Qt needs the system library {library[0]}" if library else f"Qt cannot start: {cause}"
    if not sys.platform.startswith("linux"):  # elsewhere Qt's wheels bring all that they need
        return QtUnavailable(f"{what}.")
    return QtUnavailable(
        f"{what}. Install Qt's system packages.\n"
        f"  Debian, Ubuntu: sudo apt install {DEBIAN_PACKAGES}\n"
        f"  Fedora, RHEL:   sudo dnf install {FEDORA_PACKAGES}"
    )


def _stop_if_fatal(kind: object, _context: object, text: str) -> None:
    """Qt aborts the process when it cannot reach the display; leave with a plain message first."""
    print(f"pcdesk: {text.strip()}", file=sys.stderr, flush=True)
    if "Fatal" in str(kind):
        print(f"pcdesk: {_lacking('check DISPLAY')}", file=sys.stderr, flush=True)
        os._exit(1)
