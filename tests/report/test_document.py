import hashlib
import os
import subprocess
import sys

import pypdf

import pcdesk
from pcdesk.report.blocks import Paragraph, Table
from pcdesk.report.pages import Pages
from tests.made import GREEN, RED, cdm, run, run_json, write
from tests.report.reading import pages_of, text_of


def test_one_events_report_says_it_all_in_text_and_vectors(capsys, tmp_path):
    named = {"OBJECT_NAME": "<b>R&D</b> <img src=x>"}
    texts = [cdm(RED + hours, before_h=hours, hbr_m=None, second=named) for hours in (40, 30, 20)]
    folder, out = write(tmp_path / "in", *texts), tmp_path / "report.pdf"
    assert run(capsys, "report", folder, "--out", out)[0] == 0
    text = text_of(out)
    for wanted in (
        "SAT 100 × <b>R&D</b> <img src=x>",
        "(2D Pc)",
        "the default of 20 m is used",
        "red from 1.0e-4, yellow from 1.0e-7",
        f"pcdesk {pcdesk.__version__}",
        hashlib.sha256((folder / "000.cdm").read_bytes()).hexdigest(),
        "Impact plane",
        "Collision rate",
        "Instantaneous Pc",
        "CNES scaled Pc",
        "Flight director",
    ):
        assert wanted in text
    assert not any(page.images for page in pypdf.PdfReader(out).pages)


def test_the_list_names_what_it_could_not_read_and_needs_no_display(tmp_path):
    folder = write(tmp_path / "in", cdm(), cdm(GREEN, pair=("100", "201")), cdm()[:700])
    env = {k: v for k, v in os.environ.items() if "DISPLAY" not in k}
    if sys.platform == "linux":  # only there must pcdesk choose a platform that needs no display
        env.pop("QT_QPA_PLATFORM", None)
    call = ["report", folder, "--details", "1", "--out", tmp_path / "list.pdf"]
    process = subprocess.run([sys.executable, "-m", "pcdesk", *call], env=env, capture_output=True)
    assert process.returncode == 1, process.stderr
    text = text_of(tmp_path / "list.pdf")
    assert "2 past events: 1 red, 1 green" in text
    assert "002.cdm" in text
    assert "Only the first follows in full." in text


def test_a_past_report_comes_back_as_it_was(capsys, tmp_path):
    run(capsys, "import", write(tmp_path / "in", cdm(RED, before_h=30)))
    run(capsys, "report", "--out", tmp_path / "then.pdf")
    run(capsys, "import", write(tmp_path / "in", cdm(GREEN, before_h=20)))
    [past] = run_json(capsys, "log")["reports"]
    run(capsys, "report", "--past", past["number"], "--out", tmp_path / "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "then.pdf").read_bytes()


def test_long_tables_and_texts_go_on_over_pages(tmp_path):
    pages = Pages("title", "footer")
    pages.add(Table(("Number",), [(f"row-{i}.",) for i in range(200)]))
    pages.add(Paragraph(" ".join(f"word{i}." for i in range(3000))))
    list(pages.paint())
    (tmp_path / "long.pdf").write_bytes(pages.finish())
    text = text_of(tmp_path / "long.pdf")
    assert all(text.count(f"row-{i}.") == 1 for i in range(200))
    assert text.count("Number") > 3
    assert "word2999." in text


def test_the_demo_without_a_window(capsys, tmp_path):
    events = run_json(capsys, "demo", "--out", tmp_path / "demo")
    assert {event["level"] for event in events} == {"red", "yellow", "green"}
    assert {"2d", "2d-nc", "eph-pc"} <= {event["method"] for event in events}
    assert all(event["primary_name"].startswith("SIM-") for event in events)
    handover, *sheets = pages_of(tmp_path / "demo" / "report.pdf")
    assert all(event["secondary_name"].split()[-1][-5:] in handover for event in events)
    to_decide = [event for event in events if event["action"] not in ("monitor", "none")]
    assert all(event["event"] in sheet for event, sheet in zip(to_decide, sheets, strict=True))
    assert len(sheets) + 1 < 10


def test_the_annex_of_two_ephemerides_has_their_riskiest_pass(capsys, tmp_path):
    run(capsys, "demo", "--out", tmp_path / "demo")
    run(capsys, "report", tmp_path / "demo" / "ephemerides", "--out", tmp_path / "pair.pdf")
    assert "Riskiest pass" in text_of(tmp_path / "pair.pdf")
