from tests.made import FAR, cdm, write


def test_a_draft_stays_with_its_event(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(), cdm(FAR, pair=("100", "201"))))
    operator.menu("Log a decision")
    editor = window.tabs.panels["Log"].decision
    operator.type(editor, "Half a thought", enter=False)
    operator.click_row(1)
    assert editor.text() == ""
    operator.click_row(0)
    assert editor.text() == "Half a thought"
