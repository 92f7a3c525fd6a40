"""Reading what an import replied, and what an export wrote."""

import csv
import io

import python_calamine


def counts(result):
    """Those that are not zero."""
    return {name: result[name] for name in ("created", "updated", "unchanged", "skipped") if result[name]}


def causes(refusal):
    return {where: " ".join(texts) for where, texts in refusal["errors"].items()}


def exported(festival, what, by=None, **query):
    response = (by or festival.organiser).send("GET", f"{festival.url}/{what}/export", query_string=query)
    assert response.status_code == 200, response.text
    with response:
        return response.data


def rows_in(content):
    """By heading, as another program reads the file."""
    if not content.startswith(b"PK"):
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    headings, *rows = book.get_sheet_by_index(0).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]
