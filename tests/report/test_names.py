from tests.made import cdm, run, write
from tests.report.reading import text_of

UNDRAWABLE = "SAT \U000f7777\U0010aaaa"  # code points for private use, which fonts leave empty


def test_a_name_that_no_font_can_draw_gives_way_to_the_number(capsys, tmp_path):
    text = cdm(first={"OBJECT_NAME": UNDRAWABLE}, second={"OBJECT_NAME": "PLÉIADES"}, hbr_m=None)
    out = tmp_path / "report.pdf"
    assert run(capsys, "report", write(tmp_path / "in", text), "--out", out)[0] == 0
    words = text_of(out)
    assert "100 × PLÉIADES" in words
    assert "the catalogue number stands for it: 100." in words
    assert "SAT" not in words
