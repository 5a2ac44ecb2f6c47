from pcdesk.plots.catalog import Page
from tests.reference import DATA, needs_data


@needs_data
def test_the_real_folder_on_every_tab(operator):
    window = operator.start(DATA / "cara/cdm")
    assert len(window.event_list.listed()) == 35
    operator.type(window.event_list.filter, "worldview 2 fengyun")
    assert "Pc 1.5e-4 by 2D-Nc" in window.verdict.headline.text()
    for tab in Page:
        operator.menu(tab)
    drawn = {title for title, view in window.tabs.figures.items() if view.canvas}
    assert {"Impact plane", "Pl / Bel", "Collision rate", "Instantaneous Pc", "History"} <= drawn
    assert window.size().toTuple() == (1366, 740)  # nothing forces the window wider
