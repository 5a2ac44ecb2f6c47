from dataclasses import replace

import pypdf
import pytest

from pcdesk.desk.assess.logbook import record_agreement
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.burns.plan import plan_for, save_plan
from pcdesk.desk.detail.loading import load_report_data
from pcdesk.desk.detail.report_data import ReportScope
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import PAPERS, Settings
from pcdesk.desk.policy.texts import day_and_time
from pcdesk.desk.simulated.demo import set_up_demo
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.progress import Progress
from pcdesk.report.blocks import Paragraph
from pcdesk.report.document import write_report
from pcdesk.report.pages import Pages, Sheet
from tests.made import FAR, RED, ahead, assessed, cdm, run, run_json, write
from tests.reference import DATA, needs_data
from tests.report.reading import pages_of, text_of
from tests.store.desks import sql

ALONE = ReportScope(handover=False, brief=True)


@pytest.fixture
def scales(monkeypatch):
    """By how much each sheet had to be scaled to fit its page."""
    seen, add_sheet = [], Pages.add_sheet

    def watched(pages, *arguments):
        add_sheet(pages, *arguments)
        seen.append(pages._pages[-1].scale)

    monkeypatch.setattr(Pages, "add_sheet", watched)
    return seen


def printed(database, events, paper="A4", scope=ALONE):
    conditions, path = Conditions(settings=Settings(paper=paper)), database.path.parent / "out.pdf"
    data = load_report_data(database, events, conditions, Progress(), fleet=events, scope=scope)
    *_, pdf = write_report(data)
    path.write_bytes(pdf)
    return pages_of(path)


def check_one_page_each(database, paper, scales):
    events = triage(database, Conditions())
    pages = printed(database, events, paper)
    assert scales == [1.0] * len(events)
    for event, page in zip(events, pages, strict=True):
        deadline = f"{day_and_time(event.deadline, year=True)} UTC"
        wanted = (event.id, deadline, "Request:", "Pc over time", "NO-GO", "Flight director")
        assert [text for text in wanted if text not in page] == []


@pytest.mark.parametrize("paper", PAPERS)
def test_each_demo_event_has_one_page(database, tmp_path, paper, scales):
    set_up_demo(database, tmp_path / "demo")
    check_one_page_each(database, paper, scales)


@needs_data
@pytest.mark.parametrize("paper", PAPERS)
def test_each_of_caras_events_has_one_page(database, paper, scales):
    import_paths(database, [DATA / "cara" / "cdm"])
    check_one_page_each(database, paper, scales)


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_brief_is_the_sheet_alone_on_the_paper_asked_for(capsys, tmp_path, paper, points):
    folder, out = write(tmp_path / "in", cdm()), tmp_path / "sheet.pdf"
    assert run(capsys, "report", folder, "--brief", "--paper", paper, "--out", out)[0] == 0
    [page] = pypdf.PdfReader(out).pages
    assert (page.mediabox.width, page.mediabox.height) == pytest.approx(points, abs=1)
    assert "Nothing is requested, since the event is not open." in text_of(out)


def test_the_annex_is_numbered_and_is_not_signed_again(capsys, tmp_path):
    run(capsys, "report", write(tmp_path / "in", cdm()), "--out", tmp_path / "r.pdf")
    pages = pages_of(tmp_path / "r.pdf")
    assert len(pages) > 2
    assert all(f"page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))
    assert ["Signature" in page for page in pages] == [True] + [False] * (len(pages) - 1)
    assert all("Annex: SAT 100 × SAT 200" in page for page in pages[1:])


def test_a_stored_plan_is_a_trial_in_the_annex_and_never_on_the_sheet(database):
    [event] = assessed(database, cdm(tca=ahead(30), before_h=31))
    save_plan(database, event.event, plan_for(event))
    sheet, *annex = printed(database, [event], scope=ReportScope(handover=False))
    assert "No burn has been adopted." in sheet
    assert "Δv" not in sheet
    assert "Trial, not adopted: Δv" in " ".join(annex)
    assert "Map (a trial, not adopted)" in " ".join(annex)


def test_the_sheet_follows_the_adopted_burn_through_its_life(capsys, tmp_path):
    def sheet():
        assert (
            run(capsys, "report", "--brief", "--event", "200", "--out", tmp_path / "s.pdf")[0] == 0
        )
        [page] = pages_of(tmp_path / "s.pdf")
        return page

    other = cdm(FAR, tca=ahead(33), before_h=34, pair=("100", "201"))
    run(capsys, "import", write(tmp_path / "in", cdm(tca=ahead(30), before_h=31), other))
    run_json(capsys, "maneuver", "--event", "200", "--adopt", "--who", "Ana")
    burn = run_json(capsys, "burn", "--event", "200")["id"]
    run_json(capsys, "maneuver", "--event", "200", "--lead", "9000", "--dv", "0", "0.777", "0")
    page = sheet()
    wanted = (f"Request: Approve burn {burn}", "SAT 201", "Not screened yet.", "by Ana")
    assert [text for text in wanted if text not in page] == []
    assert "0.777" not in page
    run_json(capsys, "burn", "--event", "200", "--nothing-found")
    assert "Screened clear: nothing was found." in sheet()
    run_json(capsys, "burn", "--event", "200", "--state", "cancelled")
    assert burn not in sheet()


def test_a_red_from_the_screening_stands_over_the_signature(capsys, tmp_path):
    run(capsys, "import", write(tmp_path / "in", cdm(tca=ahead(30), before_h=31)))
    run_json(capsys, "maneuver", "--event", "200", "--adopt")
    run_json(capsys, "burn", "--event", "200", "--oem", tmp_path / "burned.oem")
    named = {"EPHEMERIS_NAME": "burned.oem"}
    result = cdm(tca=ahead(40), before_h=39.99, pair=("100", "300"), first=named)
    run(capsys, "import", write(tmp_path / "back", result))
    run(capsys, "report", "--brief", "--event", "200", "--out", tmp_path / "s.pdf")
    [page] = pages_of(tmp_path / "s.pdf")
    assert "Read its warnings below first." in page
    assert "Its screening found SAT 100 × SAT 300 red" in page
    assert "Its screening found 1 red" in page


def test_an_event_that_cannot_be_assessed_says_so_in_place_of_its_figures(database):
    events = assessed(database, cdm(tca=ahead(30), before_h=31))
    sql(database.path, "UPDATE originals SET zlib = x'00'")
    [page] = printed(database, events)
    assert "it has no Pc to show" in page
    assert "Doubt: This event could not be assessed" in page


@pytest.mark.parametrize("paper", PAPERS)
def test_a_crowded_sheet_keeps_the_worst_and_counts_the_rest(database, capsys, paper, scales):
    ours = {"OBJECT_NAME": "EARTH OBSERVATION SATELLITE OF THE SECOND GENERATION, FLIGHT MODEL 7"}
    texts = []
    for n, miss in enumerate([RED, *[FAR] * 20, RED]):
        theirs = {
            "OBJECT_NAME": f"{'BROADBAND CONSTELLATION ' * 6}{n}",
            "MANEUVERABLE": "YES",
            "OPERATOR_PHONE": "+1 555 0100",
        }
        tca, pair = ahead(30 if n == 0 else 36 - n), ("100", str(200 + n))
        texts.append(cdm(miss, tca=tca, before_h=40, pair=pair, first=ours, second=theirs))
    assessed(database, *texts)
    on = (
        "--db",
        database.path,
        "--event",
        "200",
        "--who",
        "Ana",
        "--reason",
        "A long story. " * 30,
    )
    run_json(capsys, "maneuver", *on, "--lead", "3000", "--dv", "0", "0.0001", "0", "--adopt")
    for state in ("sent", "approved"):
        run_json(capsys, "burn", *on, "--state", state)

    def event():
        return next(e for e in triage(database, Conditions()) if e.event.designators[1] == "200")

    record_agreement(database, event(), "We move, and they hold still. " * 20, "Ana", "")
    doubts = [Caveat("data-old", f"Cause {n}. {'Words. ' * 60}", doubt=True) for n in range(12)]
    crowded = event()
    crowded = replace(crowded, event=replace(crowded.event, caveats=tuple(doubts)))
    page, *annex = printed(database, [crowded], paper, ReportScope(handover=False))
    assert scales == [1.0]
    for wanted in (
        "It misses the target",
        "TELLATION 21",  # the other red
        "more events, in the annex. After the burn:",
        "Doubt 1 of 12: Cause 0.",
        "more doubts, in the annex.",
        "+1 555 0100",
        "We move, and they hold still.",
        "Approved on",
        "Flight director",
    ):
        assert wanted in page
    assert all(f"Cause {n}." in " ".join(annex) for n in range(12))
    assert all(f"CONSTELLATION {n} " in " ".join(annex) for n in range(22))


def test_a_sheet_that_cannot_be_shortened_enough_is_scaled_to_its_page(tmp_path, scales):
    pages, lines = Pages("title", "footer"), [Paragraph(f"line-{n}.") for n in range(80)]
    pages.add_sheet([Sheet(lines, [], Paragraph("Sign here"))], [("Empty", lambda canvas: None)])
    list(pages.paint())
    (tmp_path / "s.pdf").write_bytes(pages.finish())
    [page] = pages_of(tmp_path / "s.pdf")
    assert "line-79." in page
    assert "Sign here" in page
    assert 0.5 < scales[0] < 1


def test_the_sheet_gives_the_consequence_or_says_why_not(database):
    stated = cdm(pair=("101", "201"), first={"MASS": "2000"}, second={"MASS": "1000"})
    radar = {"AREA_PC": "0.01", "CD_AREA_OVER_MASS": "0.1"}
    estimated = cdm(pair=("102", "202"), first={"MASS": "1200"}, second=radar)
    events = {each.satellite: each for each in assessed(database, cdm(), stated, estimated)}
    for satellite, words in (
        ("100", "mass is not known"),
        ("101", "about 6,800 fragments"),
        ("102", "(Hall and Baars, by drag), and is unconfirmed"),
    ):
        [page] = printed(database, [events[satellite]])
        assert words in " ".join(page.split())
