"""The manual's lists and paths match the code."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
GLOSSARY = ROOT / "pcdesk" / "resources" / "glossary.md"
PAGES = [ROOT / "README.md", GLOSSARY, *sorted((ROOT / "docs").rglob("*.md"))]


def codes_in_source():
    for path in (ROOT / "pcdesk").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_caveat = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Caveat"
            if is_caveat and not isinstance(node.args[0], ast.Starred):  # that is a stored one
                yield ast.literal_eval(node.args[0])


def test_every_caveat_code_is_listed_once():
    page = (ROOT / "docs" / "caveats.md").read_text(encoding="utf-8")
    first_cells = re.findall(r"^\| (`.*?) \|", page, flags=re.MULTILINE)
    listed = [code for cell in first_cells for code in re.findall(r"`(.*?)`", cell)]
    assert sorted(listed) == sorted(set(codes_in_source()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_modules_that_a_page_names_exist(page):
    sources = [
        path.as_posix()
        for folder in ("pcdesk", "tests", "benchmarks", "docs", "packaging")
        for path in (ROOT / folder).rglob("*.py")
    ]
    named = re.findall(r"`([\w/]+\.py)`", page.read_text(encoding="utf-8"))
    assert [name for name in named if not any(s.endswith(f"/{name}") for s in sources)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    broken = []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        if not path.exists() or (anchor and anchor not in anchors_of(path)):
            broken.append(f"{target}#{anchor}")
    assert broken == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
