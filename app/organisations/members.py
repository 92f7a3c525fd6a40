"""Who belongs to an organisation, and in which role."""

from sqlalchemy import Select, select
from sqlalchemy.orm import contains_eager

from app.accounts.models import User
from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import lock
from app.core.errors import NotFound, Refused
from app.core.i18n import _l
from app.core.ids import is_id
from app.core.permissions import Permission, Role
from app.core.queries import all_of, any_of, first_of
from app.organisations.models import Membership, Organisation
from app.organisations.schemas import RoleInput


class LastAdmin(Refused):
    code = "LAST_ADMIN"
    default_message = _l("An organisation needs an admin. Make someone else an admin first.")


def members_query(organisation_id: str) -> Select[Membership]:
    query = select(Membership).join(Membership.user).options(contains_eager(Membership.user))
    query = query.where(Membership.organisation_id == organisation_id, User.deleted_at.is_(None))
    return query.order_by(User.first_name, User.last_name, User.id)


def list_members(organisation: Organisation) -> list[Membership]:
    return all_of(members_query(organisation.id))


def find_member(organisation_id: str, user_id: str) -> Membership | None:
    return first_of(members_query(organisation_id).where(User.id == user_id)) if is_id(user_id) else None


def get_member(organisation: Organisation, user_id: str) -> Membership:
    if member := find_member(organisation.id, user_id):
        return member
    raise NotFound


def memberships_of(user_id: str | None) -> list[Membership]:
    query = select(Membership).join(Membership.organisation).options(contains_eager(Membership.organisation))
    query = query.where(Membership.user_id == user_id, Organisation.deleted_at.is_(None))
    return all_of(query.order_by(Organisation.name, Organisation.id))


def change_role(actor: Actor, member: Membership, data: RoleInput) -> Membership:
    actor.require(Permission.MANAGE_MEMBERS, member.organisation_id)
    if data.role is not Role.ORG_ADMIN:
        keep_an_admin(member)
    audit.update(actor, member, {"role": data.role})
    return member


def remove_member(actor: Actor, member: Membership) -> None:
    actor.require(Permission.MANAGE_MEMBERS, member.organisation_id)
    keep_an_admin(member)
    audit.delete(actor, member)


def keep_an_admin(leaving: Membership) -> None:
    lock(leaving.organisation)  # Two admins can each remove the other in the same second.
    if is_last_admin(leaving):
        raise LastAdmin


def is_last_admin(member: Membership) -> bool:
    admins = members_query(member.organisation_id).where(Membership.role == Role.ORG_ADMIN)
    return not any_of(admins.where(Membership.id != member.id)) and any_of(admins)
