from PySide6.QtWidgets import QDockWidget

from pcdesk.plots.catalog import Page
from pcdesk.ui.tabs.dock_row import TERMS
from pcdesk.ui.widgets.glossary import definition
from tests.reference import DATA, needs_data


@needs_data
def test_the_real_folder_on_every_tab(operator):
    window = operator.start(DATA / "cara/cdm")
    assert len(window.event_list.listed()) == 35
    operator.type(window.event_list.filter, "worldview 2 fengyun")
    assert "Pc is 1.5e-4" in window.verdict.reason.text()
    for tab in Page:
        operator.menu(tab)
    drawn = {title for title, view in window.tabs.figures.items() if view.canvas}
    assert {
        "Impact plane",
        "Pl / Bel",
        "Collision rate",
        "Instantaneous Pc",
        "Pc over time",
    } <= drawn
    assert window.size().toTuple() == (1366, 740)  # nothing forces the window wider


def test_one_view_shows_the_four_plots_at_once(operator, folder):
    window = operator.start(folder)
    operator.menu("All four plots")
    docks = [dock for dock in window.findChildren(QDockWidget) if dock.isVisible()]
    drawn = {dock.windowTitle() for dock in docks if dock.widget().canvas}
    assert drawn == {"Impact plane", "Pl / Bel", "Collision rate", "Instantaneous Pc"}
    assert all(definition(term) for terms in TERMS.values() for term in terms)
