"""Naming many people at once: these, or everyone in this filter."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator
from sqlalchemy import Select

from app.core.actor import Actor
from app.core.errors import Refused
from app.core.fields import Ids
from app.core.i18n import _, ngettext
from app.core.inputs import Input
from app.core.queries import all_chosen, count_of
from app.events.models import Event
from app.forms.filters import people_query
from app.people.models import Person
from app.people.persons import crew_of
from app.people.schemas import PersonScope


class SelectionChanged(Refused):
    code = "SELECTION_CHANGED"


class StrictScope(PersonScope):
    """The list's filters. An unknown key is an error here, because ignoring it would select more people."""

    model_config = ConfigDict(extra="forbid")


class Selection(Input):
    person_ids: Annotated[Ids, Field(min_length=1)] | None = None
    filter: StrictScope | None = Field(None, description="Instead of `person_ids`. `{}` is the whole crew.")
    expected: int | None = Field(None, ge=0, description="Refuse unless exactly this many people are selected.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.person_ids is None) == (self.filter is None):
            raise ValueError(_("Select either some people or a filter."))
        return self


def selected(actor: Actor, event: Event, selection: Selection) -> Select[Person]:
    """In the order in which they were added. Running it again later leaves out whoever no longer belongs."""
    query = people_query(actor, event, selection.filter or PersonScope())
    if selection.person_ids:
        all_chosen("person_ids", Person, selection.person_ids, crew_of(event))
        query = query.where(Person.id.in_(selection.person_ids))
    if selection.expected is not None and (count := count_of(query)) != selection.expected:
        message = ngettext(
            "The selection has changed, and now has %(num)s person. Check it and try again.",
            "The selection has changed, and now has %(num)s people. Check it and try again.",
            count,
        )
        raise SelectionChanged(message, selected=count)
    return query.order_by(None).order_by(Person.created_at, Person.id)
