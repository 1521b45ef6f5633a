"""Every line of a table is a row, or is counted with its reason."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.tables import Table


def read(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    table, notes = Table(tmp_path / "t.csv", ["dbh"], ["species"]), Notes()
    table.account("table", ["dbh"], notes)
    return table.numbers("dbh").tolist(), notes


@pytest.mark.parametrize(
    ("text", "diameters", "doubt"),
    [
        ('sp,dbh,note\noak,1,"leaning\noak,2,ok\noak,3,ok', [1, 2, 3], "each opens a quote: 2"),
        ('sp,dbh,note\noak,1,leaning\noak,2,"\noak,3,"\noak,4,ok', [1, 2, 3, 4], "each opens a quote: 3, 4"),
        ('note,dbh\n"big,1\n"small, bent",2', [1, 2], "each opens a quote: 2"),
        ('sp,dbh,note\noak,1,"leaning\nto the north"\noak,2,12" gash', [1, 2], None),
        ('note,dbh\n"two\nlines, and a comma",1\nnone,2', [1, 2], None),
        ("tag,dbh\n#1,1\n2,2\n# felled since, see notes\n#3,3", [1, 2, 3], "in front of their tag: 2, 5"),
        ("species,dbh\noak,5\n#oak,2", [5], "though they look like rows: 3"),
        ("tag,dbh\n1,1\ntag,dbh\n2,2", [1, 2], None),
    ],
)
def test_quotes_hashes_and_repeated_headers(tmp_path, text, diameters, doubt):
    found, notes = read(tmp_path, text)
    assert found == diameters
    assert [doubt in note.text for note in notes.warnings] == ([True] if doubt else [])


def test_the_account(tmp_path):
    _, notes = read(tmp_path, "Plot 7\ntag,dbh,Height [m]\n,cm,\n1,5,2\n\n# resumed\n2,6,3\n")
    assert [note.text for note in notes] == [
        "t.csv has 7 lines: 2 rows; 1 above the header; 1 of header; 1 blank; 1 comment; 1 of units",
        "columns not used: tag, Height",
    ]


@given(st.lists(st.text('ab "#', max_size=4), min_size=1, max_size=8))
def test_no_note_can_cost_a_row(tmp_path, remarks):
    rows = "".join(f"oak,{k},{remark}\n" for k, remark in enumerate(remarks))
    assert read(tmp_path, "species,dbh,note\n" + rows)[0] == list(range(len(remarks)))
