"""The docs' tables, keys and links against the code."""

import re

import pytest

from bmi_dgvm.config import landscape, schema
from docs import headlines
from docs.generate import DOCS, with_tables

PAGES = sorted(DOCS.rglob("*.md"))


@pytest.mark.parametrize("page", ["variables.md", "python.md", "parameters.md", "published/parameters.md"])
def test_generated_tables_are_current(page):
    text = (DOCS / page).read_text("utf-8")
    assert "<!-- end -->" in text
    assert with_tables(text) == text, "run make docs"


@pytest.mark.parametrize("page", headlines.PAGES, ids=lambda page: page.name)
def test_measured_figures_are_those_of_the_kept_results(page):
    text = page.read_text("utf-8")
    assert "<!-- measured: " in text
    assert headlines.with_results(text) == text, "run make docs"


def test_the_manual_stays_short():
    def words(page):
        return sum(
            len(line.split()) for line in page.read_text("utf-8").splitlines() if not line.startswith("|")
        )

    counts = [words(page) for page in (*PAGES, DOCS.parent / "README.md")]
    assert max(counts) <= 2500
    assert sum(counts) <= 22000


def test_every_config_key_is_documented():
    text = " ".join(page.read_text("utf-8") for page in PAGES)
    kinds = (kind for module in (schema, landscape) for kind in vars(module).values())
    sections = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, schema.Section)]
    keys = {key for section in sections for key in section.model_fields} - {
        "fractions",
        "densities",
    }  # implied
    assert not [key for key in keys if not re.search(rf"[`.]{key}`|\b{key}:", text)]


def test_links_lead_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    for page in [*PAGES, DOCS.parent / "README.md"]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / (file or page.name)
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)
