"""The docs against the code."""

import re
from pathlib import Path

import pytest

from bmi_dgvm.config import schema
from bmi_dgvm.config.reading import read_config
from docs.generate import DOCS, with_tables

PAGES = sorted(DOCS.glob("*.md"))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["variables.md", "red.md", "seib.md", "ed_parameters.md"])
def test_generated_tables_are_current(page):
    text = (DOCS / page).read_text("utf-8")
    assert "<!-- table:" in text
    assert with_tables(text) == text, "run make docs"


def test_every_config_key_is_documented():
    text = " ".join(page.read_text("utf-8") for page in PAGES)
    sections = [
        kind for kind in vars(schema).values() if isinstance(kind, type) and issubclass(kind, schema.Section)
    ]
    keys = {key for section in sections for key in section.model_fields} - {
        "fractions",
        "densities",
    }  # implied
    assert not [key for key in keys if not re.search(rf"[`.]{key}`|\b{key}:", text)]


def test_every_yaml_example_is_valid(tmp_path):
    examples = [block for page in PAGES for block in blocks(page, "yaml")]
    assert len(examples) > 4
    for example in examples:
        (tmp_path / "c.yaml").write_text(example, "utf-8")
        assert read_config(tmp_path / "c.yaml").model_fields_set


def test_the_readme_example_grows_a_forest(capsys):
    (example,) = blocks(Path(__file__).parents[1] / "README.md", "python")
    exec(example, {})
    assert 10 < float(capsys.readouterr().out.strip("[]\n")) < 30
