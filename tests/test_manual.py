"""The manual's links, and that it leaves out no page, example, command or public name."""

import re
from pathlib import Path

import pytest
import typer

import lexrob
from lexrob._cli.app import app

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", text(page), flags=re.DOTALL)


def links(page):
    """Yield the file and the anchor of each link within the repository."""
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file)


def test_the_readme_lists_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links(README)}


def test_every_example_and_public_name_is_mentioned():
    words = set(re.findall(r"\w+", " ".join(map(text, PAGES))))
    assert {*lexrob.__all__, *(path.stem for path in ROOT.glob("examples/*.py"))} <= words


def test_every_command_is_listed():
    listed = re.findall(r"^\| \[`(\w+)`\]", text(ROOT / "docs/command-line.md"), flags=re.MULTILINE)
    assert set(listed) == set(typer.main.get_command(app).commands)
