from PySide6.QtWidgets import QMessageBox

from tests.made import cdm, run, write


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
