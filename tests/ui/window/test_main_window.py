import subprocess
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from tests.made import cdm, write


def test_a_folder_with_no_messages_ends_on_the_first_screen(operator, tmp_path):
    window = operator.start(write(tmp_path / "empty"))
    assert window.welcome.headline.text() == "No events to show"


def test_macos_may_move_no_entry_of_any_menu(operator, folder):
    def entries(menu):
        for action in menu.actions():
            yield action
            yield from entries(submenus[action]) if action in submenus else ()

    window = operator.start(folder)
    window.menus.recent.aboutToShow.emit()
    submenus = {menu.menuAction(): menu for menu in window.findChildren(QMenu)}
    roles = {action.text(): action.menuRole() for action in entries(window.menuBar())}
    assert {"Settings of the &satellite…", "&Sort by", "TCA (UTC)", str(folder)} <= roles.keys()
    assert set(roles.values()) == {QAction.MenuRole.NoRole}


def test_names_stay_plain_text(operator, tmp_path):
    name = "<b>SAT</b> & <i>co"
    window = operator.start(write(tmp_path / "in", cdm(second={"OBJECT_NAME": name})))
    assert window.verdict.reason.textFormat() == Qt.TextFormat.PlainText
    assert "&lt;i&gt;co" in window.verdict.numbers.text()
    assert "&lt;b&gt;" in window.event_list.events.index(0, 2).data(Qt.ItemDataRole.ToolTipRole)
    operator.menu("Data")
    assert name in operator.text("Objects and data quality")


def test_the_window_comes_up_before_the_engine_loads(tmp_path):
    script = (
        "import sys, pathlib; from pcdesk.plots.application import application\n"
        "app = application(headless=True)\n"
        "from pcdesk.ui.window.main_window import MainWindow\n"
        "window = MainWindow(pathlib.Path(sys.argv[1])); window.show(); app.processEvents()\n"
        "assert not {'numba', 'scipy', 'pandas'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "desk.sqlite"], check=True)
