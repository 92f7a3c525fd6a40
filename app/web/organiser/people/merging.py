"""Choosing the other record of a person, and merging the two."""

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.permissions import Permission
from app.edge.incoming import is_aimed_at, is_htmx
from app.people import doubles, merging
from app.people.models import Person
from app.people.schemas import Detail, MergeInput, NameSearch
from app.shifts.crew import workloads
from app.web.door import go_to
from app.web.forms import Form
from app.web.organiser.people.shared import pages


@pages.get("/<person>/merge", Permission.MANAGE_PEOPLE)
def find_double(person: Person, query: NameSearch) -> ResponseReturnValue:
    is_typing = is_htmx() and is_aimed_at("doubles")  # In the side panel, where its links must stay.
    return render_template(
        "organiser/people/_doubles.html" if is_typing else "organiser/people/find_double.html",
        search=query.search,
        found=doubles.find_other_record(person, query.search) if query.search else [],
        likely=[] if query.search else doubles.likely_doubles(person),
    )


@pages.form("/<person>/merge/<other_person>", Permission.MANAGE_PEOPLE)
def merge(actor: Actor, person: Person, other_person: Person) -> ResponseReturnValue:
    form, choices = Form(), {detail: request.form[detail] for detail in Detail if detail in request.form}
    if form.is_submitted():
        with form.catching():
            data = MergeInput.parse({"other_person_id": other_person.id, "choices": choices})
            merging.merge(actor, person, data, force=form.is_forced)
            return go_to(url_for(".show", person=person.id), _("The two records are now one."))
    return form.render(
        "organiser/people/merge.html",
        obstacle=merging.why_not(person, other_person),
        sides={
            detail: choices.get(detail, usual) for detail, usual in merging.differences(person, other_person).items()
        },
        workloads=workloads([person, other_person]),
    )
