"""All users, and their platform roles."""

from sqlalchemy import or_, select
from sqlalchemy.orm import contains_eager

from app.accounts.addresses import set_address
from app.accounts.impersonation import end_session_of
from app.accounts.mfa import reset_mfa
from app.accounts.models import User
from app.accounts.recovery import close_ways_in
from app.admin.schemas import AdminUser, AdminUserInput, UserFilter
from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import lock, lock_name
from app.core.errors import Invalid, NotAllowed, Refused
from app.core.grouping import grouped
from app.core.i18n import _, _l
from app.core.permissions import PlatformRole
from app.core.queries import Page, all_of, any_of, find, live, page_of
from app.organisations.members import LastAdmin, keep_an_admin, memberships_of
from app.organisations.models import Membership, Organisation
from app.organisations.schemas import OrganisationRole
from app.resources import removing

_HOLDS = {PlatformRole.SUPER_ADMIN: User.is_super_admin, PlatformRole.SUPPORT_AGENT: User.is_support_agent}


class LastPlatformAdmin(Refused):
    code = LastAdmin.code
    default_message = _l("The platform needs an admin. Make someone else one first.")


def get_user(user_id: str) -> User:
    return find(User, user_id)


def search_users(actor: Actor, wanted: UserFilter) -> Page[AdminUser]:
    actor.require_platform_role()
    query = live(User).order_by(User.first_name, User.last_name, User.id)
    for word in (wanted.search or "").split():
        columns = (User.first_name, User.last_name, User.email)
        query = query.where(or_(*(column.icontains(word, autoescape=True) for column in columns)))
    belonging = []
    if wanted.organisation_id:
        belonging.append(Membership.organisation_id == wanted.organisation_id)
    if isinstance(wanted.role, PlatformRole):
        query = query.where(_HOLDS[wanted.role])
    elif wanted.role:
        belonging.append(Membership.role == wanted.role)
    if belonging:
        query = query.where(User.id.in_(select(Membership.user_id).where(*belonging)))
    return page_of(query, wanted).converted(described)


def described(users: list[User]) -> list[AdminUser]:
    query = select(Membership).join(Membership.organisation).options(contains_eager(Membership.organisation))
    query = query.where(Membership.user_id.in_([user.id for user in users]), Organisation.deleted_at.is_(None))
    memberships = grouped(all_of(query.order_by(Organisation.name)), lambda member: member.user_id)
    return [
        AdminUser.of(
            user,
            organisations=[OrganisationRole.of(each.organisation, role=each.role) for each in memberships[user.id]],
        )
        for user in users
    ]


def change_user(actor: Actor, user: User, data: AdminUserInput) -> User:
    actor.require_super_admin()
    values = data.given(without=("email", "roles"))
    if "roles" in data.model_fields_set:
        values |= {column.key: role in data.roles for role, column in _HOLDS.items()}
        if PlatformRole.SUPER_ADMIN not in data.roles:
            _keep_a_platform_admin(user)
    lock(user)
    audit.update(actor, user, values, "admin.updated")
    if not user.is_super_admin:
        end_session_of(user.id, "no_longer_allowed")
    if data.email not in (None, user.email):
        if user.id == actor.user_id:
            raise Invalid.field("email", _("Change your own address under Account, which asks for your password."))
        set_address(actor, user, data.email)
    return user


def delete_user(actor: Actor, user: User) -> None:
    actor.require_super_admin()
    _keep_a_platform_admin(user)
    for member in memberships_of(user.id):
        try:
            keep_an_admin(member)
        except LastAdmin:
            message = _("This is the last admin of %(name)s. Invite another one first.", name=member.organisation.name)
            raise LastAdmin(message) from None
    lock(user)
    close_ways_in(user)
    removing.send(User, actor=actor, row=user, force=True)
    audit.delete(actor, user, "admin.deleted")


def reset_user_mfa(actor: Actor, user: User) -> None:
    actor.require_super_admin()
    if user.id == actor.user_id:
        raise NotAllowed(_("Turn your own two-step sign-in off under Account, which asks for a code."))
    reset_mfa(actor, user)


def _keep_a_platform_admin(leaving: User) -> None:
    lock_name("platform admins")
    if leaving.is_super_admin and not any_of(live(User, User.is_super_admin.is_(True), User.id != leaving.id)):
        raise LastPlatformAdmin
