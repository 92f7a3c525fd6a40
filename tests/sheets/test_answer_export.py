"""A form's answers as a spreadsheet."""

from datetime import date, datetime
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from app.sheets.cells import items_in
from app.sheets.headers import Field
from app.sheets.reader import read_sheet
from tests.support.answers import DIETS, crew_form, csv_rows, enter
from tests.support.forms import DRAWING, Form
from tests.support.plans import assert_has, column, logged


@pytest.fixture
def form(festival):
    return crew_form(festival)


def export(form, reader=None, **query):
    return (reader or form.organiser).send("GET", f"{form.url}/submissions/export", query_string=query)


def test_a_row_says_who_sent_it_and_has_a_column_for_each_question(form):
    response = export(form)
    rows = csv_rows(response)

    assert response.headers["Content-Disposition"] == "attachment; filename=crew-2037.csv"
    assert list(rows[0]) == [
        *("id", "From", "E-mail address", "Sent on", "Status", "Review", "Review note"),
        *("Size", "Diet", "City", "Allergy", "Verdict", "Fee"),
    ]
    assert_has(
        rows[2],
        {"id": form.sent["Noor"]["id"], "From": "Noor Jansen", "E-mail address": "noor@example.org", "Status": "Sent"},
    )
    assert column(rows, "City") == ["", "'=1+1", "Zürich"]
    assert logged("form_schema.exported") == [{"format": "csv"}]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_export_reads_back_with_exactly_its_texts_and_choices(form, format):
    sheet = read_sheet(export(form, format=format).data, [Field("city", "City"), Field("diet", "Diet")])

    read = [(row.cells["city"], items_in(row.cells["diet"])) for row in sheet.rows()]

    assert read == [("", []), ("=1+1", ["Vegan"]), ("Zürich", DIETS[:2])]


def test_an_export_has_the_lists_filters_and_no_pages(form):
    rows = csv_rows(export(form, per_page=1, **{"field[size]": "L"}))

    assert column(rows, "From") == ["Sam de Wit", "Noor Jansen"]


def test_a_member_gets_no_private_column(cast, form):
    assert list(csv_rows(export(form, cast.member))[0]) == [
        *("id", "From", "Sent on", "Status", "Review", "Size", "Diet", "City")
    ]


def test_a_row_that_does_not_count_says_why(form):
    form.sign_up("Sam de Wit")
    enter(form, {}, is_test=True)
    form.draft()

    assert column(csv_rows(export(form)), "Status") == ["Draft", "Test", "Update to accept", "Sent", "Sent", "Sent"]


def test_each_type_of_answer_becomes_the_cell_that_a_spreadsheet_can_work_with(festival):
    form, tag = Form(festival), festival.tag("First aid")
    cells = {
        "PHONE": ("0612345678", "0612345678"),
        "NUMBER": (-2.5, -2.5),
        "DATE": ("2001-02-03", date(2001, 2, 3)),
        "DATETIME": ("2037-07-10T16:30:00Z", datetime(2037, 7, 10, 18, 30)),
        "BOOLEAN": (False, "No"),
        "TAG_PICKER": ([tag["id"]], "First aid"),
        "SIGNATURE": ({"image": DRAWING, "signer": "Noor"}, "Signed by Noor"),
    }
    for field_type in [*cells, "HEADING", "FILE_UPLOAD"]:
        form.field(field_type.lower(), field_type)
    form.upload(draft := form.draft(), "file_upload")
    form.submit(draft, **{field_type.lower(): given for field_type, (given, _cell) in cells.items()})

    workbook = CalamineWorkbook.from_filelike(BytesIO(export(form, format="xlsx").data))

    assert workbook.get_sheet_by_index(0).to_python()[1][7:] == [
        *(cell for _given, cell in cells.values()),
        "rider.pdf",
    ]


def test_no_two_columns_share_a_heading_and_a_deleted_question_keeps_its_answers(festival):
    form = Form(festival)
    for slug, label in {"one": "Name", "two": "Name", "state": "Status"}.items():
        form.field(slug, label=label)
    answered, unanswered = form.field("old"), form.field("never")
    form.submit(one="1", two="2", state="3", old="4")
    for field in (answered, unanswered):
        form.organiser.delete(form.field_url(field), query_string={"confirmed_name": field["label"]})

    [row] = csv_rows(export(form))

    assert dict(list(row.items())[7:]) == {
        "Name (one)": "1",
        "Name (two)": "2",
        "Status (state)": "3",
        "Old (deleted)": "4",
    }


def test_an_unknown_format_is_bad_input(form):
    assert list(export(form, format="pdf").json["errors"]) == ["format"]


def test_a_suspended_organisation_can_still_export(cast, form):
    cast.host.put(f"/admin/organisations/{cast.organisation['id']}", {"billing_status": "suspended"})
    cast.admin.post(f"{form.url}/submissions", expect=403)

    assert len(csv_rows(export(form))) == 3
