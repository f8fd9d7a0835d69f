"""The tolerant reader of tables."""

import gzip
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hwlib import ValidityWarning, _tables
from hwlib._tables import Row, parse_table, read_bytes, read_table

CLEAN = "name,speed,depth\nslow one,1.5,\nfast,12.25,30\n"
VALUES = [["name", "speed", "depth"], ["slow one", 1.5], ["fast", 12.25, 30]]


def parse(text):
    return parse_table(text if isinstance(text, bytes) else text.encode(), "t.csv")


def values(table):
    return [[table.number(c) if table.is_number(c) else c for c in row.cells] for row in table.rows]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n \n", ",,\n", "\n,,\n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", " ; ")),
        *(CLEAN.replace(",", mark).replace(".", ",") for mark in ";\t"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "```csv\n" + CLEAN + "```\n",
        '"name","speed","depth"\n"slow one","1,5",""\n"fast","12,25","30"',
        'name  speed  depth\n"slow one"  1.5  \nfast  12.25  30'.replace("  ", "\t"),
        "| name | speed | depth |\n|---|---|---|\n| slow one | 1.5 | |\n| fast | 12.25 | 30 |",
    ],
)
def test_every_way_of_saving_gives_the_same_cells(text):
    assert values(parse(text)) == VALUES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("speed (m/s)\n1.5\n2\n", [["speed (m/s)"], [1.5], [2]]),
        ("speed\n1,5\n2\n", [["speed"], [1.5], [2]]),
        ("Trials, May\nspeed\n1,5\n2,5\n", [["Trials, May"], ["speed"], [1.5], [2.5]]),
        ("Trials; May\nspeed\n1\n", [["Trials; May"], ["speed"], [1]]),
        ("a,b\n1,5\n2,5\n", [["a", "b"], [1, 5], [2, 5]]),
        ("name\ncase 1\ncase 2\n", [["name"], ["case 1"], ["case 2"]]),
        ("name,body\nrun 1 2,sphere\n", [["name", "body"], ["run 1 2", "sphere"]]),
        ("name,body\nfirst\n", [["name", "body"], ["first"]]),
        ("name speed [m/s]\nslow 1.5\n", [["name", "speed [m/s]"], ["slow", 1.5]]),
        ("0,5  1,5 2\n1,5\t2,5 3\n", [[0.5, 1.5, 2], [1.5, 2.5, 3]]),
        ("a; b; c\nname,speed\nx,1\n", [["a; b; c"], ["name", "speed"], ["x", 1]]),
    ],
)
def test_finds_the_separator(text, expected):
    assert values(parse(text)) == expected


def test_rows_keep_the_numbers_that_the_user_sees():
    table = parse('Title\n\na,b\n,\n"two\nlines",1\n3,4\n')
    assert [row.number for row in table.rows] == [1, 3, 5, 7]
    assert table.where(table.rows[-1], 27) == "t.csv, row 7, column 28 (AB7)"
    assert Row(1, ("a",)).cell(3) == ""


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Größe", "cp1252"), ("Теоретический чертёж корпуса", "cp1251"), ("船型", "utf-8")],
)
def test_legacy_code_pages(word, encoding):
    assert values(parse(f"name,speed\n{word},1\n".encode(encoding)))[1] == [word, 1]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("−1,5", -1.5),
        ("1.5D+02", 150),
        ("１２．５", 12.5),
        ("1\u00a0250,5", 1250.5),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("Infinity", math.inf),
        *((text, None) for text in ("", "nan", "1_000", "2²", "1-7-4", "1,2,3", "#REF!", "1.5 m")),
    ],
)
def test_numbers(cell, expected):
    table = parse(CLEAN)
    assert table.number(cell) == expected
    assert table.is_number(cell) == (expected is not None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,250\t0,5", 1.25),
        ("1,250;3", 1.25),
        ("1.250,3", 1.25),
        ("1,250\t2,000.5", 1250),
        ("1.250;2.000,5", 1250),
        ("1,250\t3", None),
        ('"1,250",0.5', None),
        ("1.250;0,5", None),
    ],
)
def test_a_mark_before_three_digits_is_settled_by_the_other_cells_or_refused(text, expected):
    table = parse(text)
    if expected is None:
        with pytest.raises(ValueError, match=r"may mean 1\.25 or 1250"):
            table.number(table.rows[0].cells[0])
    else:
        assert table.number(table.rows[0].cells[0]) == expected


@given(
    st.lists(st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (" ", ","), (" ", ".")]),
)
def test_numbers_survive_the_round_trip(rows, marks):
    lines = [marks[0].join(f"{v:.17e}".replace(".", marks[1]) for v in row) for row in rows]
    assert values(parse("\n".join(lines))) == rows


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b" \n,,\n", "is empty"),
        (b'a,b\n"open,1\n2,3\n', "row 2: a quotation mark"),
        (b"\xd0\xcf\x11\xe0\x00", "old Excel file"),
        (b"\x01\x00\x00\x02\x03", "binary"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        ("a,b".encode("utf-16")[:-1], "not whole UTF-16"),
        pytest.param(b"1," * 60_000, "line longer than", id="long line"),
        pytest.param(b"1,1\n" * 4_000_001, "limit of 2,000,000 cells", id="many cells"),
    ],
)
def test_refusals_name_the_file_and_the_cause(data, message):
    with pytest.raises(ValueError, match=f"t.csv.*{message}"):
        parse(data)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(ValueError, match="there is no file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="not a regular file"):
        read_table(tmp_path)


def test_size_limit_holds_before_and_after_unpacking(tmp_path):
    file = tmp_path / "t.csv"
    file.write_bytes(b"0" * 1001)
    with pytest.raises(ValueError, match="is larger than the limit"):
        read_bytes(file, 1000)
    file.write_bytes(gzip.compress(b"0" * 1001))
    assert len(read_bytes(file, 1001)) == 1001
    with pytest.raises(ValueError, match="once unpacked"):
        read_bytes(file, 1000)
    file.write_bytes(gzip.compress(CLEAN.encode())[:-9])
    with pytest.raises(ValueError, match="damaged gzip"):
        read_table(file)


def test_workbook_is_known_by_content_and_its_notes_are_passed_over(tmp_path):
    file = workbook(tmp_path / "t.csv", notes=[["Read me"], ["twice"]], cases=[[], *VALUES])
    table = read_table(file)
    assert values(table) == VALUES
    assert table.where(table.rows[0], 0) == "t.csv, sheet 'cases', row 2, column 1 (A2)"


def test_of_two_tables_the_open_sheet_is_read_with_a_warning(tmp_path):
    file = workbook(tmp_path / "t.xlsx", old=[["a"], [1]], new=VALUES)
    book = openpyxl.load_workbook(file)
    book.active = 1
    book.save(file)
    with pytest.warns(ValidityWarning, match="'new' was read, but 2 sheets"):
        assert values(read_table(file)) == VALUES


def test_formula_without_a_value_is_not_an_empty_cell(tmp_path):
    with pytest.raises(ValueError, match=r"\(B2\): the formula has no saved value"):
        read_table(workbook(tmp_path / "t.xlsx", only=[["a", "b"], [1, "=A2*2"]]))


def test_workbook_limit_holds_after_unpacking(tmp_path, monkeypatch):
    file = workbook(tmp_path / "t.xlsx", only=VALUES)
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 200_000)
    monkeypatch.setattr(_tables, "MAX_BYTES", 100_000)
    with pytest.raises(ValueError, match="once unpacked"):
        read_table(file)
