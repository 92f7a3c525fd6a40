"""Putting people on a list who are new to the event, one at a time or from pasted text."""

import re
from collections.abc import Callable, Sequence

from sqlalchemy import select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.errors import Invalid
from app.core.i18n import _, ngettext
from app.core.permissions import Permission
from app.core.queries import all_of, live
from app.core.text import folded, full_name, shortened, split_name
from app.people.crowd_lists.entries import AlreadyOnList, ListFull, enter
from app.people.crowd_lists.lists import hold_list
from app.people.crowd_lists.models import CrowdList, CrowdListEntry
from app.people.crowd_lists.schemas import MOST_AT_ONCE, GuestInput, PastedNames, PasteResult
from app.people.identity.suggesting import suggest
from app.people.models import Person, PersonStatus

Identity = tuple[str, str | None]

_MOST_FAULTS_SHOWN = 5
_BULLET = re.compile(r"^(?:[-*•–]|\d{1,3}[.)])\s+")
_WORDS_AND_GAPS = re.compile(r"([\s,;<>()\"]+)")


def add_guest(actor: Actor, crowd_list: CrowdList, guest: GuestInput, *, by_partner: bool = False) -> Person:
    """`by_partner` is for a caller who came by the list's link."""
    added = _add(actor, crowd_list, [guest], by_partner=by_partner)
    if not added:
        raise namesake_of(guest)
    return added[0]


def add_pasted(actor: Actor, crowd_list: CrowdList, data: PastedNames, *, by_partner: bool = False) -> PasteResult:
    """All of them or none, so that it is the sender who decides who is left out."""
    guests = guests_in(data.names)
    added = len(_add(actor, crowd_list, guests, by_partner=by_partner))
    return PasteResult(added=added, already_on_it=len(guests) - added)


def guests_in(text: str) -> list[GuestInput]:
    """One on each line: a name, or a first and a last name in two cells of a sheet, and perhaps an address."""
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), start=1) if line.strip()]
    if len(lines) > MOST_AT_ONCE:
        raise Invalid.field("names", _("Paste at most %(count)s names at a time.", count=MOST_AT_ONCE))
    guests, faults = [], []
    for number, line in lines:
        try:
            guests.append(_guest_in(line))
        except Invalid as fault:
            reason = next(iter(fault.errors.values()))[0]
            faults.append(_("Line %(line)s, “%(text)s”: %(why)s", line=number, text=shortened(line, 40), why=reason))
    if faults:
        raise Invalid(errors={"names": faults[:_MOST_FAULTS_SHOWN]})
    return guests


def identity_of(guest: GuestInput | Person) -> Identity:
    return folded(full_name(guest.first_name, guest.last_name)), guest.email


def identities_on(crowd_list: CrowdList, *, by_partner: bool) -> set[Identity]:
    """For a partner only those whom they added: a refusal must not give away anyone else."""
    query = select(Person.first_name, Person.last_name, Person.email).join_from(CrowdListEntry, Person)
    query = query.where(CrowdListEntry.crowd_list_id == crowd_list.id)
    rows = db.session.execute(query.where(CrowdListEntry.added_by_partner) if by_partner else query)
    return {(folded(full_name(first_name, last_name)), email) for first_name, last_name, email in rows}


def approving(crowd_list: CrowdList, *, by_partner: bool) -> Callable[[GuestInput], bool]:
    """Whom it approves at once: from a partner, not the name of one of their people who was rejected."""
    if not (crowd_list.auto_approve and by_partner):
        return lambda _guest: crowd_list.auto_approve
    theirs = live(Person).filter_by(event_id=crowd_list.event_id, **_marks_of(crowd_list))
    rejected = {folded(each.full_name) for each in all_of(theirs.filter_by(status=PersonStatus.REJECTED))}
    return lambda guest: identity_of(guest)[0] not in rejected


def namesake_of(guest: GuestInput) -> AlreadyOnList:
    name = full_name(guest.first_name, guest.last_name)
    return AlreadyOnList(
        _("%(name)s is on the list already. If this is someone else, give their own address or an initial.", name=name)
    )


def _add(actor: Actor, crowd_list: CrowdList, guests: Sequence[GuestInput], *, by_partner: bool) -> list[Person]:
    """Always new persons, and no mail: anyone can type any address."""
    if not by_partner:
        actor.require(Permission.MANAGE_PEOPLE, crowd_list.organisation_id)
    hold_list(crowd_list)
    known = identities_on(crowd_list, by_partner=by_partner)
    newcomers = {identity_of(guest): guest for guest in guests if identity_of(guest) not in known}
    _require_room(crowd_list, len(newcomers))
    shared = {"organisation_id": crowd_list.organisation_id, "event": crowd_list.event, **_marks_of(crowd_list)}
    is_approved, persons = approving(crowd_list, by_partner=by_partner), []
    for guest in newcomers.values():
        status = PersonStatus.APPROVED if is_approved(guest) else PersonStatus.PENDING
        persons.append(audit.create(actor, Person(**shared, **dict(guest), status=status)))
    enter(actor, crowd_list, persons, by_partner=by_partner)
    suggest(persons)
    return persons


def _marks_of(crowd_list: CrowdList) -> dict[str, str | None]:
    """What it gives the people whom it makes."""
    return {"crowd_type_id": crowd_list.crowd_type_id, "company_id": crowd_list.recipient_company_id}


def _require_room(crowd_list: CrowdList, wanted: int) -> None:
    left = crowd_list.places_left
    if left is None or wanted <= left:
        return
    message = ngettext(
        "These are %(wanted)s new names, and there is %(num)s place left. Nobody was added yet.",
        "These are %(wanted)s new names, and there are %(num)s places left. Nobody was added yet.",
        left,
        wanted=wanted,
    )
    raise ListFull(message if left else None, places_left=left)


def _guest_in(line: str) -> GuestInput:
    pieces = _WORDS_AND_GAPS.split(_BULLET.sub("", line))
    addresses = [piece for piece in pieces if "@" in piece]
    rest = re.sub(r'[<>"]|\(\)', "", "".join(piece for piece in pieces if "@" not in piece)).strip(" \t,;:-–")
    cells = [" ".join(cell.split()) for cell in rest.split("\t") if cell.strip()]
    # "Bos, Ann" could be one person or two.
    if len(addresses) > 1 or len(cells) > 2 or re.search("[,;]", rest):
        raise Invalid.field("names", _("Give one person on each line, with their first name first."))
    if not cells:
        raise Invalid.field("names", _("Give their name too."))
    first_name, last_name = cells if len(cells) == 2 else split_name(cells[0])
    return GuestInput.parse({"first_name": first_name, "last_name": last_name, "email": next(iter(addresses), None)})
