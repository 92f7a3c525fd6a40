"""Whose badges to print. A long list comes in several files, so that none takes long or much memory."""

from math import ceil

from sqlalchemy import Select, func, select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.crypto import decrypt
from app.core.db import db, writing
from app.core.errors import Invalid, Refused
from app.core.i18n import _, _l, ngettext
from app.core.permissions import Permission
from app.core.queries import all_of, among, count_of, live
from app.core.storage import Download
from app.core.text import full_name
from app.crew_desk.schemas import AttendeeBadges, CrewBadges, PrintRun
from app.events.models import Event
from app.forms.filters import people_query
from app.organisations.models import Company, CrowdType
from app.passes.models import Pass
from app.passes.passes import issue_missing
from app.people.listing import BY_NAME
from app.people.models import Person, PersonStatus
from app.printing.badges import PER_SHEET, Badge, badge_sheets
from app.registrations.models import Registration, Ticket, TicketType
from app.sales.listing import attendees_query

PER_FILE = 50 * PER_SHEET


class NoBadges(Refused):
    code = "NO_BADGES"
    default_message = _l("Nobody in this list has a pass to show.")


def print_run(actor: Actor, event: Event, wanted: CrewBadges | AttendeeBadges) -> PrintRun:
    count = count_of(_holders(actor, event, wanted))
    return PrintRun(badges=count, sheets=ceil(count / PER_SHEET), parts=ceil(count / PER_FILE))


def badges_pdf(actor: Actor, event: Event, wanted: CrewBadges | AttendeeBadges) -> Download:
    """It issues the passes that are missing, and logs who took them out."""
    parts = print_run(actor, event, wanted).parts
    if not parts:
        raise NoBadges
    if wanted.part > parts:
        raise Invalid.field("part", ngettext("This list has %(num)s part.", "This list has %(num)s parts.", parts))
    person_ids = all_of(_holders(actor, event, wanted).limit(PER_FILE).offset((wanted.part - 1) * PER_FILE))
    with writing():
        issue_missing(event.top, person_ids)
        audit.record(actor, "badges_printed", event, count=len(person_ids))
        badges = _badges_of(person_ids)
    title = _("Badges %(event)s", event=event.name)
    return badge_sheets(f"{title} {wanted.part}" if parts > 1 else title, event.top, badges)


def _holders(actor: Actor, event: Event, wanted: CrewBadges | AttendeeBadges) -> Select[str]:
    actor.require(Permission.MANAGE_PEOPLE, event.organisation_id)
    if isinstance(wanted, CrewBadges):
        query = people_query(actor, event, wanted)
    else:
        orders = attendees_query(event, wanted).with_only_columns(Registration.id).order_by(None)
        tickets = select(Ticket.person_id).where(among(Ticket.registration_id, orders), Ticket.cancelled_at.is_(None))
        if wanted.ticket_type_id:
            tickets = tickets.where(Ticket.ticket_type_id == wanted.ticket_type_id)
        query = live(Person, Person.event_id == event.top_id, among(Person.id, tickets)).order_by(*BY_NAME)
    return query.where(Person.status == PersonStatus.APPROVED).with_only_columns(Person.id)


def _badges_of(person_ids: list[str]) -> list[Badge]:
    kind = func.coalesce(TicketType.name, CrowdType.name)
    query = (
        select(Person.id, Person.first_name, Person.last_name, kind, Company.name, Pass.sealed_secret)
        .join(Person.crowd_type)
        .join(Pass, (Pass.person_id == Person.id) & Pass.revoked_at.is_(None))
        .outerjoin(Person.company)
        .outerjoin(Ticket, Ticket.person_id == Person.id)
        .outerjoin(TicketType, TicketType.id == Ticket.ticket_type_id)
    )
    found = {
        key: Badge(full_name(first_name, last_name), kind_name, company or "", decrypt(sealed))
        for key, first_name, last_name, kind_name, company, sealed in db.session.execute(
            query.where(Person.id.in_(person_ids))
        )
    }
    return [found[key] for key in person_ids if key in found]
