"""All organisations, with their sizes and their billing status."""

from sqlalchemy import Select, func, or_, select

from app.accounts.models import User
from app.admin.schemas import AdminOrganisation, AdminOrganisationInput, OrganisationFilter
from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.queries import Page, live, page_of
from app.events.models import Event
from app.organisations.models import Membership, Organisation
from app.organisations.organisations import update_organisation
from app.people.models import Person

EVENTS = select(Event.organisation_id).where(Event.deleted_at.is_(None))
PERSONS = (
    select(Person.organisation_id).join(Person.event).where(Person.deleted_at.is_(None), Event.deleted_at.is_(None))
)
_MEMBERS = select(Membership.organisation_id).join(Membership.user).where(User.deleted_at.is_(None))


def search_organisations(actor: Actor, wanted: OrganisationFilter) -> Page[AdminOrganisation]:
    actor.require_platform_role()
    query = live(Organisation)
    if wanted.search:
        columns = (Organisation.name, Organisation.slug)
        query = query.where(or_(*(column.icontains(wanted.search, autoescape=True) for column in columns)))
    if wanted.billing_status:
        query = query.where(Organisation.billing_status == wanted.billing_status)
    key = func.lower(Organisation.name) if wanted.sort == "name" else Organisation.created_at
    query = query.order_by(key.desc() if wanted.direction == "desc" else key, Organisation.id)
    return page_of(query, wanted).converted(described)


def described(organisations: list[Organisation]) -> list[AdminOrganisation]:
    events, users, persons = (_counts(rows, organisations) for rows in (EVENTS, _MEMBERS, PERSONS))
    return [
        AdminOrganisation.of(
            each,
            billing_status_label=each.billing_status.label,
            events_count=events.get(each.id, 0),
            users_count=users.get(each.id, 0),
            total_persons=persons.get(each.id, 0),
        )
        for each in organisations
    ]


def change_organisation(actor: Actor, organisation: Organisation, data: AdminOrganisationInput) -> Organisation:
    actor.require_super_admin()
    return update_organisation(actor, organisation, data, "admin.updated")


def delete_organisation(actor: Actor, organisation: Organisation) -> None:
    """Its members, keys, portals and public pages stop at once. Its rows stay."""
    actor.require_super_admin()
    audit.delete(actor, organisation, "admin.deleted")


def _counts(rows: Select[str], organisations: list[Organisation]) -> dict[str, int]:
    owner = rows.selected_columns[0]
    query = rows.add_columns(func.count()).where(owner.in_([each.id for each in organisations])).group_by(owner)
    return {row[0]: row[1] for row in db.session.execute(query)}
