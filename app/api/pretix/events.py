"""Organisers, events and what they have on offer."""

from app.api.pretix.door import EVENT, LIST, ORG, pretix
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.door.pretix import catalogue, events
from app.door.pretix.replies import Json, page_from
from app.door.pretix.schemas import EventFilter, Pages
from app.edge.gate import Access
from app.events.models import Event
from app.organisations.models import Organisation

# Muster has none of these, but the app stops its sync at a 404.
_UNUSED = {
    ORG: ("subevents", "reusablemedia"),
    EVENT: ("subevents", "categories", "badgelayouts", "badgeitems", "revokedsecrets", "blockedsecrets"),
}


@pretix.get("/organizers/", Access.KEY_OR_DEVICE)
def list_organizers(actor: Actor, query: Pages) -> Page[Json]:
    return page_from([events.describe_organisation(events.own_organisation(actor))], query)


@pretix.get(f"{ORG}/", Permission.LIST_EVENTS)
def show_organizer(org: Organisation) -> Json:
    return events.describe_organisation(org)


@pretix.get(f"{ORG}/events/", Permission.LIST_EVENTS)
def list_events(actor: Actor, org: Organisation, query: EventFilter) -> Page[Json]:
    return page_from(events.describe_events(actor, org, query), query)


@pretix.get(f"{EVENT}/", Permission.SEE_EVENT)
def show_event(festival: Event, event_slug: str) -> Json:
    return events.describe_event(festival, event_slug)


@pretix.get(f"{EVENT}/settings/", Permission.SEE_EVENT)
def show_settings() -> Json:
    return {}


@pretix.get(f"{EVENT}/items/", Permission.READ)
def list_items(festival: Event, query: Pages) -> Page[Json]:
    return page_from(catalogue.describe_items(festival), query)


@pretix.get(f"{EVENT}/questions/", Permission.READ)
def list_questions(festival: Event, query: Pages) -> Page[Json]:
    return page_from(catalogue.describe_questions(festival), query)


@pretix.get(f"{EVENT}/checkinlists/", Permission.READ)
def list_checkin_lists(actor: Actor, festival: Event, query: Pages) -> Page[Json]:
    return page_from(catalogue.describe_lists(actor, festival), query)


@pretix.get(f"{LIST}/", Permission.READ)
def show_checkin_list(checkin_list: Event) -> Json:
    return catalogue.describe_list(checkin_list)


def _serve_as_empty(rule: str, name: str) -> None:
    def view(query: Pages) -> Page[Json]:
        return page_from([], query)

    view.__name__ = name
    pretix.get(rule, Permission.SEE_EVENT)(view)


for _parent, _names in _UNUSED.items():
    for _name in _names:
        _serve_as_empty(f"{_parent}/{_name}/", f"list_{'all_' if _parent == ORG else ''}{_name}")
