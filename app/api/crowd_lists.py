from app.api.door import EVENT, api
from app.api.resources import serve
from app.core.actor import Actor
from app.core.errors import NotFound
from app.core.permissions import Permission
from app.core.queries import Page, page_of
from app.core.standing_links import StandingLink
from app.people.crowd_lists import entries, guests, partners
from app.people.crowd_lists.lists import crowd_lists
from app.people.crowd_lists.models import CrowdList, CrowdListEntry
from app.people.crowd_lists.schemas import (
    ApprovedOnList,
    CrowdListOutput,
    EntryFilter,
    EntryInput,
    ListedPerson,
    PastedNames,
    PasteResult,
)
from app.people.models import Person
from app.people.replies import described

LISTS = f"{EVENT}/crowd-lists"
LIST = f"{LISTS}/<crowd_list>"

serve(crowd_lists, LISTS, CrowdListOutput)


@api.get(LIST, Permission.READ)
def show_crowd_list(crowd_list: CrowdList) -> CrowdListOutput:
    return CrowdListOutput.of(crowd_list)


@api.get(f"{LIST}/persons", Permission.READ)
def list_crowd_list_persons(crowd_list: CrowdList, query: EntryFilter) -> Page[ListedPerson]:
    return page_of(entries.entries_query(crowd_list, query.search), query).converted(_listed)


@api.post(f"{LIST}/persons", Permission.MANAGE_PEOPLE, status=201)
def add_to_crowd_list(actor: Actor, crowd_list: CrowdList, body: EntryInput) -> ListedPerson:
    """Refuses with `LIST_FULL` or `ALREADY_ON_LIST`. With `auto_approve`, a pending person is approved."""
    return _listed([entries.add_person(actor, crowd_list, body.person_id)])[0]


@api.delete(f"{LIST}/persons/<person>", Permission.MANAGE_PEOPLE)
def remove_from_crowd_list(actor: Actor, crowd_list: CrowdList, person: Person) -> None:
    """The person stays at the event."""
    entries.remove_person(actor, crowd_list, person)


@api.post(f"{LIST}/names", Permission.MANAGE_PEOPLE, status=201)
def paste_onto_crowd_list(actor: Actor, crowd_list: CrowdList, body: PastedNames) -> PasteResult:
    """Makes a new person of each line, all of them or none, and sends no mail."""
    return guests.add_pasted(actor, crowd_list, body)


@api.post(f"{LIST}/approve", Permission.MANAGE_PEOPLE)
def approve_crowd_list(actor: Actor, crowd_list: CrowdList) -> ApprovedOnList:
    """Approves its pending people. Only volunteers and crew are mailed."""
    return ApprovedOnList(approved=entries.approve_waiting(actor, crowd_list))


@api.get(f"{LIST}/link", Permission.MANAGE_PEOPLE)
def show_crowd_list_link(actor: Actor, crowd_list: CrowdList) -> StandingLink:
    if link := partners.link_of(actor, crowd_list):
        return link
    raise NotFound


@api.post(f"{LIST}/link", Permission.MANAGE_PEOPLE, status=201)
def make_crowd_list_link(actor: Actor, crowd_list: CrowdList) -> StandingLink:
    """For an `external` list. It replaces the one before it."""
    return partners.make_link(actor, crowd_list)


@api.delete(f"{LIST}/link", Permission.MANAGE_PEOPLE)
def revoke_crowd_list_link(actor: Actor, crowd_list: CrowdList) -> None:
    partners.revoke_link(actor, crowd_list)


def _listed(rows: list[CrowdListEntry]) -> list[ListedPerson]:
    persons = described([entry.person for entry in rows])
    return [ListedPerson.of(person, crowd_list_pivot=entry) for person, entry in zip(persons, rows, strict=True)]
