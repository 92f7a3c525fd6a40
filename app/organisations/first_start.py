"""The one-time link that makes an installation's first admin and organisation."""

from app.accounts.links import issue_link, spend_link, subject_of_link
from app.accounts.models import LinkPurpose, User
from app.accounts.passwords import hash_password
from app.accounts.users import account_behind_link, has_super_admin
from app.core.actor import Actor
from app.core.db import writing
from app.core.errors import DeadLink
from app.core.i18n import current_language
from app.core.settings import absolute_url
from app.organisations.actors import actor_for
from app.organisations.organisations import create_organisation
from app.organisations.schemas import FirstAdminInput, OrganisationInput


def first_admin_url() -> str | None:
    """A fresh link, for as long as there is no platform admin."""
    with writing():
        if has_super_admin():
            return None
        return absolute_url(f"/setup/{issue_link(LinkPurpose.FIRST_ADMIN, 'installation')}")


def check_first_admin_link(token: str) -> None:
    subject_of_link(LinkPurpose.FIRST_ADMIN, token)
    if has_super_admin():
        raise DeadLink


def create_first_admin(actor: Actor, token: str, data: FirstAdminInput) -> User:
    password_hash = hash_password(data.password)
    with writing():
        check_first_admin_link(token)
        spend_link(LinkPurpose.FIRST_ADMIN, token)
        user = account_behind_link(
            actor,
            data.email,
            password_hash=password_hash,
            first_name=data.first_name,
            last_name=data.last_name,
            timezone=data.timezone,
        )
        user.is_super_admin = True
        organisation = OrganisationInput.parse({"name": data.organisation_name, "locale": current_language()})
        create_organisation(actor_for(user, actor), organisation)
    return user
