"""A form with answers of each degree of privacy, and ways to read them back."""

import csv
import io

from sqlalchemy import insert, select

from app.core.db import db, writing
from app.core.ids import new_id
from app.forms.models import FormSubmission, FormTerm, FormValue
from app.people.models import Person
from tests.support.forms import Form

DIETS = ["Vegan", "No nuts, please", "Halal"]


def crew_form(festival):
    """A sign-up that Noor, Sam and Mei sent, in that order. `sent` has their submissions by first name."""
    festival.open_registration()
    form = Form(festival, "event_registration", name="Crew 2037")
    form.field("size", "SELECT", options=["M", "L", "XL"])
    form.field("diet", "MULTISELECT", options=DIETS)
    form.field("city")
    form.field("allergy", "SELECT", options=["Wasps", "Latex"], is_pii=True)
    form.field("verdict", "SELECT", options=["Reliable", "Doubtful"], is_admin_only=True)
    form.field("fee", "SELECT", options=["Waived", "Owed"], role_restrictions={"read": ["org_admin"]})
    form.sent = {
        "Noor": form.sign_up("Noor Jansen", size="L", diet=DIETS[:2], city="Zürich", allergy="Wasps", fee="Waived"),
        "Sam": form.sign_up("Sam de Wit", size="L", diet=["Vegan"], city="=1+1"),
        "Mei": form.sign_up("Mei Chen", size="M"),
    }
    form.organiser.post(f"{form.submission_url(form.sent['Noor'])}/correct", {"values": {"verdict": "Reliable"}})
    return form


def enter(form, values=None, **body):
    """As an organiser. With values it is sent, and without them it stays a draft."""
    draft = form.organiser.post(f"{form.url}/submissions", body)
    return draft if values is None else form.organiser.post(f"{form.submission_url(draft)}/submit", {"values": values})


def answers_page(form):
    return f"/o/{form.festival.organisation['slug']}/forms/{form.id}/answers"


def page_of(form, submission):
    return f"/o/{form.festival.organisation['slug']}/submissions/{submission['id']}"


def csv_rows(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"), newline="")))


def multiply(submission, copies):
    """Copy a sent sign-up with its person and its answers, far faster than sending that many."""

    def rows(model, condition):
        return [dict(row) for row in db.session.execute(select(model.__table__).where(condition)).mappings()]

    with writing():
        [sent] = rows(FormSubmission, FormSubmission.id == submission["id"])
        [person] = rows(Person, Person.id == sent["person_id"])
        values = rows(FormValue, FormValue.form_submission_id == sent["id"])
        terms = rows(FormTerm, FormTerm.form_value_id.in_([value["id"] for value in values]))
        made = {Person: [], FormSubmission: [], FormValue: [], FormTerm: []}
        for _ in range(copies):
            ids = {row["id"]: new_id() for row in (person, sent, *values)} | {sent["idempotency_key"]: None}
            for model, originals in zip(made, ([person], [sent], values, terms), strict=True):
                made[model] += [
                    {name: ids.get(cell, cell) if isinstance(cell, str) else cell for name, cell in row.items()}
                    for row in originals
                ]
        for model, new in made.items():
            db.session.execute(insert(model.__table__), new)
