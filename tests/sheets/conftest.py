from io import BytesIO

import pytest
import xlsxwriter

from app.jobs.execution import run_due_jobs
from app.sheets import workflow
from tests.support.forms import Form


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


@pytest.fixture
def send_people(festival):
    """Import lines of text, or a file's bytes, as people."""

    def send_sheet(*lines, into=festival, by=None, expect=200, **options):
        content = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
        form = {"file": (BytesIO(content), "people.csv"), **options}
        return (by or into.organiser).post(f"{into.url}/persons/import", data=form, expect=expect)

    return send_sheet


@pytest.fixture
def crew(festival):
    """These fields of each person, in order of name."""

    def listed(*fields, of=festival):
        rows = [tuple(person[name] for name in fields) for person in of.persons(per_page=200)]
        return rows if len(fields) > 1 else [value for (value,) in rows]

    return listed


@pytest.fixture
def sign_up_form(festival):
    return Form.default_of(festival)


@pytest.fixture
def outcome(festival):
    def run(started):
        run_due_jobs()
        return festival.organiser.get(f"{festival.url}/imports/{started['id']}")

    return run


@pytest.fixture
def between_batches(monkeypatch):
    """Do something, once, in the pause after the first batch."""

    def plan(action):
        to_do = [action]
        monkeypatch.setattr(workflow.time, "sleep", lambda _seconds: to_do and to_do.pop()())

    return plan


@pytest.fixture
def cut_off(between_batches):
    """The next job crashes after its first batch."""

    def crash():
        raise RuntimeError("The power went.")

    between_batches(crash)
