"""What the people pages have in common: their address, and how a request names some of the crew."""

from flask import request, url_for
from flask.typing import ResponseReturnValue

from app.core.i18n import _
from app.edge.incoming import query_values
from app.edge.lookups import ORGANISATION
from app.people.models import Person
from app.people.schemas import PersonScope
from app.web.door import Pages, go_to
from app.web.organiser.shared import EVENT

pages = Pages("people", f"{EVENT}/people", ORGANISATION)


def saved(person: Person) -> ResponseReturnValue:
    return go_to(url_for(".show", person=person.id), _("Saved %(name)s.", name=person.full_name))


def posted_selection() -> dict[str, object]:
    """The keys of a `Selection`, from the list's bar or from `_selection.html`. The filters are in the URL."""
    if "everyone" in request.form:
        return {"filter": dict(PersonScope.parse(query_values())), "expected": request.form.get("expected")}
    return {"person_ids": request.form.getlist("ids")}
