from io import BytesIO

import pytest
import xlsxwriter


@pytest.fixture
def send(festival):
    """Import lines of text, or a file's bytes, through the API."""

    def send_sheet(*lines, into=festival, expect=200, **options):
        content = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
        form = {"file": (BytesIO(content), "shifts.csv"), **options}
        return into.organiser.post(f"{into.url}/shifts/import", data=form, expect=expect)

    return send_sheet


@pytest.fixture
def stored(festival):
    return lambda: festival.organiser.get(f"{festival.url}/shifts?per_page=200")


@pytest.fixture
def workbook():
    """The bytes of the workbook that a function fills in."""

    def make(fill):
        content = BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "d/m/yy h:mm"}) as book:
            fill(book, book.add_worksheet("Rota"))
        return content.getvalue()

    return make
