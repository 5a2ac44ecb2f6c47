import re
import tomllib
from pathlib import Path

import pytest

from pcdesk.desk.policy.actions import Action
from pcdesk.ui.widgets.glossary import definition, entries, entry_for, search


@pytest.mark.parametrize(
    ("term", "words"),
    [
        ("Pl", "Plausibility: the share"),
        ("Bel", "Belief: the share"),
        ("T₁", "no time for more tracking"),
        ("T2", "too early to decide"),
        ("focal elements", "One box of possible misses"),
        ("class", "from 0 to 5"),
        ("scaled Pc", "The greatest Pc"),
        ("Pc", "Probability of collision"),
        ("TCA", "Time of closest approach"),
        ("deadline", "must be decided"),
        ("doubt", "could make the level worse"),
        ("series", "update one another"),
        ("Action", "one thing to do"),
        ("Remedy", "offered as a button"),
        ("What-if", "gone at restart"),
        ("Policy", "stored thresholds"),
        ("Keys", "keyboard"),
        ("ξ", "radial direction"),
        ("Pc floor", "Pc floor of 1e-30"),
    ],
)
def test_a_term_is_defined(term, words):
    assert words in definition(term)


def test_every_definition_is_one_or_two_plain_sentences():
    for entry in entries():
        text = definition(entry.title)
        assert entry_for(entry.title) is entry
        assert text.endswith(".")
        assert text.count(". ") <= 1
        assert not re.search(r"[*`|\n\[]|See ", text)


@pytest.mark.parametrize("term", ["", "warp drive"])
def test_an_unknown_term_has_no_definition(term):
    assert definition(term) == ""


def test_the_table_of_actions_matches_the_code():
    rows = re.findall(r"^\| (\S .*?) \|", entry_for("Action").markdown, re.MULTILINE)
    assert rows == [f"{action.symbol} {action.label}" for action in Action]


def test_a_search_gives_the_term_then_titles_then_mentions():
    titles = [entry.title for entry in search("pc")]
    assert titles[0] == "Pc"
    assert titles.index("Scaled Pc") < titles.index("Dilution")
    assert "TCA" not in titles


def test_the_glossary_is_package_data():
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text("utf-8"))
    patterns = project["tool"]["setuptools"]["package-data"]["*"]
    assert any(Path("glossary.md").match(pattern) for pattern in patterns)
