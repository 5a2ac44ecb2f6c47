import pypdf
from PySide6.QtWidgets import QMessageBox

from tests.made import FAR, RED, ahead, cdm, run, write
from tests.report.reading import pages_of, text_of
from tests.store.desks import held


def test_archive_and_export_the_list(operator, tmp_path):
    coming = cdm(tca=ahead(20), before_h=30, pair=("100", "201"))
    operator.start(write(tmp_path / "in", cdm(), coming))
    operator.menu("Archive all past events")
    operator.menu("Past")
    assert operator.column("Other object") == []
    operator.menu("Archived events")
    assert operator.column("Action") == ["Archived (manoeuvre)"]
    operator.menu("Export list as CSV", tmp_path / "list.csv")
    assert len((tmp_path / "list.csv").read_text(encoding="utf-8-sig").splitlines()) == 3


def test_what_lands_during_a_replay_or_a_save_dialog_is_not_missed(operator, tmp_path, capsys):
    tca = ahead(20)
    window = operator.start(write(tmp_path / "in", cdm(FAR, tca=tca, before_h=40)))
    stale = window.selected.assessment
    operator.menu("Replay")
    update = write(tmp_path / "later", cdm(RED, tca=tca, before_h=19.9))
    run(capsys, "import", update, "--db", operator.database)
    operator.menu("Replay")
    assert window.banners.worse.isVisible()
    operator.answer(tmp_path / "report.pdf")
    window.handlers.exports.sheet(stale)
    operator.settle()
    assert "Manoeuvre: commit by" in text_of(tmp_path / "report.pdf")


def test_a_filtered_report_says_that_it_is_a_selection(operator, tmp_path):
    texts = [cdm(miss, pair=("100", str(200 + i))) for i, miss in enumerate((RED, FAR, FAR))]
    window = operator.start(write(tmp_path / "in", *texts))
    operator.type(window.event_list.filter, "green")
    operator.menu("Export list as PDF", tmp_path / "list.pdf")
    assert "The whole desk has 3 past events: 1 red, 2 green" in text_of(tmp_path / "list.pdf")


def test_each_entry_gives_its_parts_by_the_policy_and_on_the_chosen_paper(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(tca=ahead(20), before_h=30)))
    window.session.try_settings(red=0.5)
    operator.menu("Letter")
    out, parts = tmp_path / "out.pdf", ("Since the last handover", "NO-GO", "Annex:")
    for entry, wanted in (
        ("Export the sheet alone", [False, True, False]),
        ("Export PDF", [False, True, True]),
        ("Export the handover alone", [True, False, False]),
        ("Export list as PDF", [True, True, False]),
        ("Export list with annexes", [True, True, True]),
    ):
        operator.menu(entry, out)
        assert [part in text_of(out) for part in parts] == wanted
        assert "▲ Manoeuvre" in pages_of(out)[0]
        assert pypdf.PdfReader(out).pages[0].mediabox.height == 792
    assert "Nothing has changed." in text_of(out)


def test_the_sheet_has_the_burns_effect_on_the_satellites_other_events(operator, tmp_path, capsys):
    other = cdm(FAR, tca=ahead(33), before_h=34, pair=("100", "201"))
    operator.start(write(tmp_path / "in", cdm(tca=ahead(30), before_h=31), other))
    assert run(capsys, "maneuver", "--db", operator.database, "--event", "200", "--adopt")[0] == 0
    operator.menu("Export the sheet alone", tmp_path / "sheet.pdf")
    [page] = pages_of(tmp_path / "sheet.pdf")
    assert "Request: Approve burn" in page
    assert "SAT 201" in page


def test_back_up_and_restore(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm()))
    operator.menu("Back up", tmp_path / "backup.sqlite")
    operator.menu("Open folder", write(tmp_path / "later", cdm(pair=("100", "201"))))
    window.session.change_settings(red=1e-2)
    operator.menu("Restore a backup", tmp_path / "backup.sqlite")
    assert (operator.column("Action"), operator.column("Other object")) == (
        ["Past (manoeuvre)"],
        ["SAT 200"],
    )
    assert "is kept as" in window.status.currentMessage()


def test_no_export_replaces_the_database_or_a_file_that_was_opened(operator, tmp_path):
    message = write(tmp_path / "in", cdm()) / "000.cdm"
    operator.start(message.parent)
    for action in ("Export list as CSV", "Export list as PDF", "Back up"):
        for target in (operator.database, f"{operator.database}-wal", message):
            operator.menu(action, target)
            assert "Choose another name" in operator.dialog(QMessageBox).text()
            operator.dialog(QMessageBox).close()
    assert message.read_text() == cdm()
    assert len(held(operator.database)) == 1
