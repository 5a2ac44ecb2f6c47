import re

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QWidget

from pcdesk.ui.dialogs.glossary import GlossaryDialog
from pcdesk.ui.widgets.glossary import entries


@pytest.fixture
def opened(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)

    def opened(term=""):
        dialog = GlossaryDialog(parent, term)
        dialog.show()
        qtbot.waitExposed(dialog)
        qtbot.wait(20)
        return dialog

    return opened


def top_line(dialog):
    return dialog.text.cursorForPosition(QPoint(20, 12)).block().text()


def test_it_opens_at_the_term_and_leaves_the_window_in_use(opened):
    dialog = opened("T₂")
    assert not dialog.isModal()
    assert dialog.terms.currentItem().text() == top_line(dialog) == "T₁ and T₂"
    assert dialog.terms.count() == len(entries())


def test_typing_searches_and_the_arrows_move_through_what_is_found(opened, qtbot):
    dialog = opened()
    assert top_line(dialog) == "Glossary"
    qtbot.keyClicks(dialog.search, "doubt")
    assert top_line(dialog) == "Doubt"
    qtbot.keyClick(dialog.search, Qt.Key.Key_Down)
    assert top_line(dialog) == "Doubtful"
    qtbot.keyClick(dialog.search, Qt.Key.Key_Escape)
    assert not dialog.isVisible()


def test_a_term_without_an_entry_is_searched_for(opened):
    dialog = opened("warp drive")
    assert (dialog.search.text(), dialog.terms.count()) == ("warp drive", 0)
    assert dialog.note.text() == "No entry has those words."


@pytest.mark.parametrize(
    ("term", "target"), [("Bel", "Focal element"), ("", "Files and events"), ("Policy", "What-if")]
)
def test_a_link_is_followed_from_the_keyboard(opened, qtbot, term, target):
    dialog = opened()
    dialog.search.setText(term)
    dialog.text.setFocus()
    qtbot.keyClick(dialog.text, Qt.Key.Key_Tab)
    qtbot.keyClick(dialog.text, Qt.Key.Key_Return)
    assert top_line(dialog) == target


def test_no_link_leaves_the_glossary(opened):
    text = opened().text
    links = re.findall(r'href="([^"]*)"', text.toHtml())
    assert "#doubt" in links
    assert [link for link in links if not link.startswith("#")] == []
    assert "See “The class” in the manual." in text.toPlainText()
    assert not text.openLinks()
