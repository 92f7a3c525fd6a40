"""Making a member the lead of a section, or door staff at an event."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, or_, select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.permissions import Permission, Role
from app.core.queries import all_of, chosen, find, first_of, live
from app.events.models import Event, EventStatus, Section
from app.events.schemas import GrantInput
from app.organisations.models import MemberGrant, Membership, Organisation
from app.resources import removing


@dataclass(frozen=True)
class Grant:
    """A grant with the names of what it is for."""

    id: str
    membership_id: str
    role: Role
    event_id: str
    event_name: str
    section_id: str | None
    section_name: str | None

    @property
    def label(self) -> str:
        return " · ".join(filter(None, [self.section_name, self.event_name]))


def grants_in(organisation: Organisation) -> list[Grant]:
    return _grants(MemberGrant.organisation_id == organisation.id)


def grants_of(member: Membership) -> list[Grant]:
    return _grants(MemberGrant.membership_id == member.id)


def get_grant(member: Membership, grant_id: str) -> MemberGrant:
    return find(MemberGrant, grant_id, MemberGrant.membership_id == member.id)


def grantable(organisation: Organisation) -> list[tuple[Event, Section | None]]:
    """Each event that is not closed, followed by its sections."""
    events = live(Event, Event.organisation_id == organisation.id, Event.status != EventStatus.CLOSED)
    listed = all_of(events.order_by(Event.start_date.asc().nulls_last(), Event.name))
    sections = all_of(live(Section, Section.event_id.in_([event.id for event in listed])).order_by(Section.sort_order))
    return [(event, each) for event in listed for each in (None, *sections) if not each or each.event_id == event.id]


def add_grant(actor: Actor, member: Membership, data: GrantInput) -> Grant:
    """Granting the same part again changes nothing."""
    actor.require(Permission.MANAGE_MEMBERS, member.organisation_id)
    field = "section_id" if data.role is Role.SECTION_LEAD else "event_id"
    if (wanted_id := getattr(data, field)) is None:
        raise Invalid.field(field, _("Fill this in."))
    section = None
    if data.role is Role.SECTION_LEAD:
        section = chosen(field, Section, wanted_id, Section.organisation_id == member.organisation_id)
    event = chosen(
        field, Event, section.event_id if section else wanted_id, Event.organisation_id == member.organisation_id
    )
    lock(member)
    part = {"membership_id": member.id, "role": data.role, "event_id": event.id, "section_id": section and section.id}
    grant = first_of(select(MemberGrant).filter_by(**part))
    if grant is None:
        grant = MemberGrant(organisation_id=member.organisation_id, top_event_id=event.top_id, **part)
        db.session.add(grant)
        db.session.flush()
        audit.record(actor, "granted", member, role=data.role, part=(section or event).name)
    return _grants(MemberGrant.id == grant.id)[0]


def revoke_grant(actor: Actor, member: Membership, grant: MemberGrant) -> None:
    actor.require(Permission.MANAGE_MEMBERS, member.organisation_id)
    audit.record(actor, "grant_revoked", member, role=grant.role, part=_grants(MemberGrant.id == grant.id)[0].label)
    db.session.delete(grant)


@removing.connect_via(Event)
@removing.connect_via(Section)
def _go_with_their_part(_kind: type, *, actor: Actor, row: Event | Section, force: bool) -> None:
    columns = (MemberGrant.section_id, MemberGrant.event_id, MemberGrant.top_event_id)
    db.session.execute(delete(MemberGrant).where(or_(*(column == row.id for column in columns))))


def _grants(condition: ColumnElement[bool]) -> list[Grant]:
    query = select(
        MemberGrant.id, MemberGrant.membership_id, MemberGrant.role, Event.id, Event.name, Section.id, Section.name
    )
    query = query.join(Event, Event.id == MemberGrant.event_id).outerjoin(Section, Section.id == MemberGrant.section_id)
    return [Grant(*row) for row in db.session.execute(query.where(condition).order_by(Event.name, Section.name))]
