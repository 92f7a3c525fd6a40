"""Making, changing and deleting an event's crowd lists."""

from typing import Any

from sqlalchemy import ColumnElement, Select, select, update
from sqlalchemy.orm import selectinload

from app.core.actor import Actor
from app.core.db import db
from app.core.errors import InUse, Invalid, NotFound
from app.core.i18n import _, ngettext
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.queries import chosen, first_of
from app.events.family import hold_plan
from app.events.models import Event
from app.organisations.models import Company, CrowdType, SystemType
from app.people.crowd_lists.models import CrowdList, CrowdListEntry, CrowdListType
from app.people.crowd_lists.schemas import CrowdListInput
from app.resources import Resource, removing


def hold_list(crowd_list: CrowdList) -> None:
    """Lock a list, after the plan and before any person. Its count then stays true, or falls, until the commit."""
    locking = select(CrowdList.id).filter_by(id=crowd_list.id).with_for_update(key_share=True)
    hold_plan(crowd_list.event)
    if first_of(locking) is None:
        raise NotFound
    # In a statement of its own: the one that waited for the lock counts as of the moment before it waited.
    db.session.refresh(crowd_list)


class CrowdLists(Resource[Event, CrowdList]):
    model, input = CrowdList, CrowdListInput
    permission = Permission.MANAGE_PEOPLE
    parent_key = "event_id"

    def under(self, parent: Event) -> ColumnElement[bool]:
        return CrowdList.event_id == parent.top_id

    def query(self, *conditions: ColumnElement[bool]) -> Select[CrowdList]:
        details = (selectinload(CrowdList.crowd_type), selectinload(CrowdList.recipient_company))
        return super().query(*conditions).options(*details)

    def update(self, actor: Actor, parent: Event, row: CrowdList, data: Input, *, force: bool = False) -> CrowdList:
        hold_list(row)
        partner_id = row.recipient_company_id
        super().update(actor, parent, row, data)
        has_other_partner = partner_id not in (None, row.recipient_company_id)
        if has_other_partner or row.type is CrowdListType.INTERNAL:
            row.link_token_hash = row.sealed_link_token = None
        if has_other_partner:  # The next partner must not read the names that this one gave.
            db.session.execute(update(CrowdListEntry).filter_by(crowd_list_id=row.id).values(added_by_partner=False))
        return row

    def delete(self, actor: Actor, row: CrowdList, *, force: bool = False) -> None:
        """Its people stay at the event."""
        hold_list(row)
        super().delete(actor, row)

    def completed(self, parent: Event, row: CrowdList | None, values: dict[str, Any]) -> dict[str, Any]:
        if company_id := values.get("recipient_company_id"):
            chosen("recipient_company_id", Company, company_id, Company.organisation_id == parent.organisation_id)
        if crowd_type_id := values.get("crowd_type_id"):
            ours = CrowdType.organisation_id == parent.organisation_id
            if chosen("crowd_type_id", CrowdType, crowd_type_id, ours).system_type is SystemType.ATTENDEE:
                raise Invalid.field("crowd_type_id", _("A list cannot make attendees. Choose a type such as Guest."))
        if row and (cap := values.get("max_persons")) and cap < row.persons_count:
            message = ngettext(
                "%(num)s person is on this list. Take someone off it first.",
                "%(num)s people are on this list. Take some off it first.",
                row.persons_count,
            )
            raise Invalid.field("max_persons", message)
        return values | {"event_id": parent.top_id}


crowd_lists = CrowdLists()


@removing.connect_via(CrowdType)
@removing.connect_via(Company)
def _keep_while_a_list_has_it(_kind: type, *, actor: Actor, row: CrowdType | Company, force: bool) -> None:
    column = CrowdList.crowd_type_id if isinstance(row, CrowdType) else CrowdList.recipient_company_id
    if user := first_of(select(CrowdList).join(CrowdList.event).where(column == row.id, Event.deleted_at.is_(None))):
        names = {"name": row.name, "list": user.name, "event": user.event.name}
        raise InUse(_("%(name)s cannot be deleted: the list “%(list)s” of %(event)s has it.", **names))
