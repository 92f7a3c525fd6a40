"""The link of an external list, and what a partner can do on it. They reach only the people whom they added."""

from contextlib import suppress

from sqlalchemy import select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.crypto import decrypt, digest
from app.core.db import db
from app.core.errors import Forceable, Gone, NotFound, Refused
from app.core.i18n import _l
from app.core.permissions import Permission
from app.core.queries import Page, Paging, find, first_of, page_of
from app.core.settings import absolute_url
from app.core.standing_links import LinkNotFound, StandingLink, new_stored_token
from app.events.models import EventStatus
from app.people.crowd_lists.entries import entries_query, free_place, lists_of
from app.people.crowd_lists.guests import approving, identities_on, identity_of, namesake_of
from app.people.crowd_lists.lists import hold_list
from app.people.crowd_lists.models import CrowdList, CrowdListEntry, CrowdListType
from app.people.crowd_lists.schemas import GuestInput
from app.people.holding import hold_person
from app.people.models import Person, PersonStatus
from app.people.persons import change_details
from app.people.signals import person_changed
from app.resources import remove


class NotExternal(Refused):
    code = "LIST_NOT_EXTERNAL"
    default_message = _l("Only a list that is filled by a partner has a link.")


class ListClosed(Gone):
    code = "LIST_CLOSED"
    default_message = _l("This list is closed, because the event is over.")


class KeptByOrganisers(Refused):
    code = "KEPT_BY_ORGANISERS"
    default_message = _l("The organisers look after this person’s details now. Ask them to make the change.")


def link_of(actor: Actor, crowd_list: CrowdList) -> StandingLink | None:
    actor.require(Permission.MANAGE_PEOPLE, crowd_list.organisation_id)
    return _link(crowd_list.sealed_link_token) if crowd_list.sealed_link_token else None


def make_link(actor: Actor, crowd_list: CrowdList) -> StandingLink:
    """It replaces the one before it, and shows the same people."""
    actor.require(Permission.MANAGE_PEOPLE, crowd_list.organisation_id)
    hold_list(crowd_list)
    if crowd_list.type is not CrowdListType.EXTERNAL:
        raise NotExternal
    audit.record(actor, "link_replaced" if crowd_list.has_link else "link_made", crowd_list)
    crowd_list.link_token_hash, crowd_list.sealed_link_token = new_stored_token()
    return _link(crowd_list.sealed_link_token)


def revoke_link(actor: Actor, crowd_list: CrowdList) -> None:
    actor.require(Permission.MANAGE_PEOPLE, crowd_list.organisation_id)
    hold_list(crowd_list)
    if crowd_list.has_link:
        crowd_list.link_token_hash = crowd_list.sealed_link_token = None
        audit.record(actor, "link_revoked", crowd_list)


def list_with_token(token: str) -> CrowdList:
    crowd_list = first_of(select(CrowdList).filter_by(link_token_hash=digest(token)))
    if crowd_list is None or crowd_list.event.is_withdrawn:
        raise LinkNotFound
    if crowd_list.event.status is EventStatus.CLOSED:
        raise ListClosed
    return crowd_list


def own_guests(crowd_list: CrowdList, paging: Paging) -> Page[Person]:
    page = page_of(entries_query(crowd_list).where(CrowdListEntry.added_by_partner), paging)
    return page.converted(lambda entries: [entry.person for entry in entries])


def get_own_guest(crowd_list: CrowdList, person_id: str) -> Person:
    theirs = select(CrowdListEntry.person_id).filter_by(crowd_list_id=crowd_list.id, added_by_partner=True)
    return find(Person, person_id, Person.id.in_(theirs))


def correct_guest(visitor: Actor, crowd_list: CrowdList, person: Person, data: GuestInput) -> Person:
    """An approval was for the person as they were, so without auto-approve a change asks for a new one."""
    _hold(crowd_list, person)
    if not person.is_taking_part or _is_more_than_a_guest(person):
        raise KeptByOrganisers
    guest = GuestInput.parse({name: getattr(person, name) for name in GuestInput.model_fields} | data.given())
    is_someone_else = identity_of(guest) != identity_of(person)
    if is_someone_else and identity_of(guest) in identities_on(crowd_list, by_partner=True):
        raise namesake_of(guest)
    change_details(visitor, person, dict(guest))
    must_wait = is_someone_else and not approving(crowd_list, by_partner=True)(guest)
    if must_wait and audit.update(visitor, person, {"status": PersonStatus.PENDING}):
        person_changed.send(actor=visitor, person=person)
    return person


def remove_guest(visitor: Actor, crowd_list: CrowdList, person: Person) -> None:
    """They leave the event too, or swapping names would bring in more people than the list has places.

    A rejection stays on record, so that it still counts when the name comes back.
    """
    entry = _hold(crowd_list, person)
    is_needed = person.status is PersonStatus.REJECTED or _is_more_than_a_guest(person)
    free_place(visitor, entry)
    if not is_needed:
        with suppress(Forceable), db.session.begin_nested():  # Someone who has shifts stays too.
            remove(visitor, person)


def _link(sealed: str) -> StandingLink:
    token = decrypt(sealed)
    return StandingLink(token=token, url=absolute_url(f"/l/{token}"))


def _hold(crowd_list: CrowdList, person: Person) -> CrowdListEntry:
    hold_list(crowd_list)
    hold_person(person)
    theirs = select(CrowdListEntry).filter_by(crowd_list_id=crowd_list.id, person_id=person.id, added_by_partner=True)
    if entry := first_of(theirs):
        return entry
    raise NotFound


def _is_more_than_a_guest(person: Person) -> bool:
    """They have an account, a portal link or another list, which a partner must not hand to someone else."""
    return bool(person.user_id or person.portal_token_hash or len(lists_of([person])[person.id]) > 1)
