"""Files as people save them give the same rows, or a cause."""

import zipfile
from io import BytesIO

import pytest

from app.core.errors import Invalid
from app.sheets import unpacking
from app.sheets.headers import Field
from app.sheets.reader import read_sheet

pytestmark = pytest.mark.usefixtures("app")

FIELDS = [Field("name", "Name", "naam"), Field("email", "E-mail", "e-mail address")]
ZOE = {"name": "Zoë Müller", "email": "zoe@example.org"}
SAVED = "name;email\r\nZoë Müller;zoe@example.org\r\n"


def rows_of(content, mapping=None):
    content = content.encode() if isinstance(content, str) else content
    return {row.number: row.fault or row.cells for row in read_sheet(content, FIELDS, mapping).rows()}


def refusal_of(content, mapping=None):
    with pytest.raises(Invalid) as refusal:
        rows_of(content, mapping)
    [(where, [cause])] = refusal.value.errors.items()
    return f"{where}: {cause}"


def repacked(content, part, change):
    copy = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as source, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if part in name else source.read(name))
    return copy.getvalue()


@pytest.fixture
def zoes_workbook(workbook):
    return workbook(lambda _book, sheet: [sheet.write_row(0, 0, ZOE), sheet.write_row(1, 0, ZOE.values())])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_usual_encoding_gives_the_same_name_in_two_columns(encoding):
    assert rows_of(SAVED.encode(encoding)) == {2: ZOE}


@pytest.mark.parametrize(
    "content",
    [SAVED.encode("mac_roman"), SAVED.encode("cp850"), SAVED.encode() + "René;r@example.org".encode("cp1252")],
)
def test_an_encoding_that_would_garble_names_is_refused(content):
    assert "CSV UTF-8" in refusal_of(content)


@pytest.mark.parametrize(
    "text",
    [
        *(SAVED.replace(";", separator) for separator in (",", "\t", "|", ", ", " ; ")),
        *(SAVED.replace("\r\n", ending) for ending in ("\n", "\r")),
        "sep=~\n" + SAVED.replace(";", "~"),
        "E-mail Address *,NAAM (required)\nzoe@example.org,Zoe\u0308 Müller\u200b",
    ],
)
def test_separators_line_endings_and_spellings_of_the_header(text):
    assert rows_of(text) == {2: ZOE}


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    text = 'Crew, as of May, by name\n\n;name;;email\n;"Sam\n""S"" de Wit";;\n;;;\n;name;;email\n;Noor;;n@example.org\n'

    assert rows_of(text) == {
        4: {"name": 'Sam\n"S" de Wit', "email": ""},
        7: {"name": "Noor", "email": "n@example.org"},
    }


def test_a_single_column_needs_no_separator():
    assert rows_of("name\nNoor Jansen\n") == {2: {"name": "Noor Jansen"}}


def test_a_row_that_spills_past_the_header_is_not_trusted():
    assert "more cells than the header" in rows_of("name,email\nJansen, Noor,n@example.org")[2]


def test_unknown_repeated_and_unnamed_columns_are_named():
    sheet = read_sheet(b"name,shoe size,name,\nNoor,38,Jansen,x", FIELDS)

    assert sheet.warnings == ["The columns “shoe size”, “name (C)” and “(D)” are not read."]


def test_a_mapping_overrules_the_guess():
    assert rows_of("name,who\nx,Noor", {"WHO": "name"}) == {2: {"name": "Noor"}}
    assert rows_of("name,email\nNoor,x", {"email": None}) == {2: {"name": "Noor"}}


@pytest.mark.parametrize("mapping", [{"nope": "name"}, {"name": "nope"}, {"name": "name", "email": "name"}])
def test_a_mapping_that_does_not_fit_is_refused(mapping):
    assert refusal_of(SAVED, mapping).startswith("mapping: ")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('name,email\nSam,\n"Noor,n@example.org\nKim,', "row.3: A quotation mark"),
        ("\n ,\n", "file: This file is empty"),
        ("name,email\n", "file: This file has a header, but no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "file: This is not a spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "file: This is an old Excel file"),
        (b"PK\x03\x04 cut short", "file: This workbook is damaged"),
        ("name\n" + "x," * 600, "row.2: It has more than 500 columns"),
        ("name\n" + "x\n" * 200_001, "file: This file has more than 200,000 rows"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    assert refusal_of(content).startswith(cause)


def test_the_worksheet_with_the_table_is_found_and_merged_cells_count_for_each_row(workbook):
    def fill(book, cover):
        cover.write("A1", "Read me first")
        sheet = book.add_worksheet("Crew")
        sheet.write_row("B3", ["name", "email"])
        sheet.write_column("B4", ["Noor", 612345678])
        sheet.merge_range("C4:C5", "family@example.org")
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))

    content = workbook(fill)

    assert rows_of(content) == {
        4: {"name": "Noor", "email": "family@example.org"},
        5: {"name": "612345678", "email": "family@example.org"},
    }
    assert read_sheet(content, FIELDS).warnings == ["Only the worksheet “Crew” is read, not “Rota”."]


def test_a_far_away_cell_is_named_instead_of_becoming_a_giant_grid(workbook):
    content = workbook(lambda _book, sheet: [sheet.write("A1", "name"), sheet.write("XFD1048576", "oops")])

    assert "cell XFD1048576" in refusal_of(content)


def test_a_workbook_that_unpacks_too_far_is_refused(zoes_workbook):
    padding = b" " * (unpacking.MAX_UNPACKED_MB * 2**20)

    assert "unpacks to more than 100 MB" in refusal_of(repacked(zoes_workbook, "styles", lambda xml: xml + padding))


def test_one_long_text_in_every_cell_counts_each_time(workbook):
    content = workbook(lambda _book, sheet: sheet.write_column(0, 0, ["x" * 32_000] * 4000))

    assert "unpacks to more than" in refusal_of(content)


def test_the_sizes_that_a_workbook_states_are_not_believed(zoes_workbook):
    boasting = repacked(zoes_workbook, "sharedStrings", lambda xml: xml.replace(b'Count="4"', b'Count="999999999999"'))
    entry = zoes_workbook.rindex(b"xl/worksheets/sheet1.xml") - 46
    understating = zoes_workbook[: entry + 24] + (10).to_bytes(4, "little") + zoes_workbook[entry + 28 :]

    assert rows_of(boasting) == {2: ZOE}
    assert "damaged" in refusal_of(understating)


def test_a_damaged_workbook_is_read_whole_or_refused(zoes_workbook):
    for position in range(4, len(zoes_workbook), 7):
        damaged = zoes_workbook[:position] + b"\xff" + zoes_workbook[position + 1 :]
        try:
            outcome = rows_of(damaged)
        except Invalid as refusal:
            outcome = list(refusal.errors)

        assert outcome in ({2: ZOE}, ["file"])


def test_a_header_row_that_spells_a_heading_as_a_whole_is_still_split():
    sheet = read_sheet(b'e,mail\n1,"ha\n""ha"" ha"\n', FIELDS)

    assert [line.cells for line in sheet.lines] == [["1", 'ha\n"ha" ha']]
