import os

import pytest
from PySide6.QtWidgets import QMessageBox, QPushButton

from pcdesk.store import backup
from pcdesk.store.database import Database
from tests.made import cdm, run, write
from tests.store.desks import sql


def test_what_a_command_stores_appears_in_the_open_window(operator, folder, capsys):
    window = operator.start()
    assert run(capsys, "import", folder, "--db", operator.database)[0] == 0
    operator.until(lambda: len(window.event_list.listed()) == 3)


def test_a_damaged_database_is_kept_aside(operator, tmp_path):
    operator.database.write_bytes(b"not a database" * 100)
    window = operator.start(write(tmp_path / "in", cdm()))
    box = operator.dialog(QMessageBox)
    assert "damaged" in box.text()
    operator.click(next(button for button in box.buttons() if "afresh" in button.text()))
    assert len(window.event_list.listed()) == 1
    [kept] = tmp_path.glob("desk.sqlite.damaged-*")
    assert kept.read_bytes() == b"not a database" * 100


def test_an_open_database_is_closed_before_it_is_kept_aside(operator, folder):
    def set_aside():
        logs.extend(operator.database.parent.glob("*-wal"))  # it is there while the file is open
        backup.set_aside(operator.database)

    window, logs = operator.start(folder), []
    window.session.open(set_aside)
    operator.settle()
    assert logs == []
    assert window.event_list.listed() == []
    assert len(list(operator.database.parent.glob("desk.sqlite.damaged-*"))) == 1


@pytest.mark.parametrize("lose", [os.unlink, lambda path: os.truncate(path, 0)])
def test_a_lost_database_is_no_quiet_desk(operator, folder, capsys, tmp_path, lose):
    run(capsys, "import", folder, "--db", operator.database)
    run(capsys, "backup", "--db", operator.database, "--out", tmp_path / "copy")
    lose(operator.database)
    window = operator.start()
    assert not window.session.is_open
    operator.answer(tmp_path / "copy")
    buttons = operator.dialog(QMessageBox).buttons()
    operator.click(next(button for button in buttons if "Restore" in button.text()))
    assert len(window.event_list.listed()) == 3


def test_the_defaults_replace_damaged_settings_only_when_the_operator_says_so(operator, folder):
    Database(operator.database).close()
    sql(operator.database, "INSERT INTO settings VALUES ('settings', '{')")
    window = operator.start(folder)
    assert all(each.event.caveats for each in window.session.assessed.all())
    operator.click(window.banners.settings.findChild(QPushButton))
    assert not window.banners.settings.isVisible()
    assert not any(each.event.caveats for each in window.session.assessed.all())


def test_opening_a_file_again_mends_its_event(operator, folder, capsys):
    run(capsys, "import", folder, "--db", operator.database)
    sql(operator.database, "DELETE FROM originals WHERE message = 1")
    assessed = operator.start().session.assessed
    assert sum(each.results.failed for each in assessed.all()) == 1
    operator.menu("Open folder", folder)
    assert not any(each.results.failed for each in assessed.all())
