"""Changing an account's e-mail address. It changes only when the new address answers."""

from blinker import Signal

from app.accounts.letters import notify, send_link
from app.accounts.links import issue_link, link_with, spend_link
from app.accounts.models import LinkPurpose, User
from app.accounts.recovery import check_own_password, close_ways_in, user_behind
from app.accounts.schemas import OwnNewAddress
from app.accounts.users import acting_as, hold_address
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import lock, writing
from app.core.errors import Invalid
from app.core.i18n import _, _l
from app.mail.models import MailKind

changing_address = Signal()
"""Sent with `actor`, `user`, `email` and `asked_by` (an organisation's id, or None). A receiver may refuse."""


def ask_own_change(actor: Actor, data: OwnNewAddress) -> None:
    user = check_own_password(actor, data.password, "password")
    with writing():
        ask_change(actor, user, data.new_email)


def ask_change(actor: Actor, user: User, email: str, *, asked_by: str | None = None) -> None:
    """The same happens whether or not the address has an account: only its own mailbox learns which."""
    if email == user.email:
        raise Invalid.field("new_email", _("This is the current address."))
    lock(user)
    path = f"/verify-email-change/{issue_link(LinkPurpose.EMAIL_CHANGE, user.id, email=email, asked_by=asked_by)}"
    audit.record(actor, "email_change_asked", user, email=email, asked_by=asked_by)
    send_link(actor, user, MailKind.EMAIL_VERIFICATION, path, LinkPurpose.EMAIL_CHANGE, email=email)


def address_behind(token: str) -> str:
    return str((link_with(LinkPurpose.EMAIL_CHANGE, token).details or {})["email"])


def confirm_change(actor: Actor, token: str) -> None:
    user = user_behind(LinkPurpose.EMAIL_CHANGE, token)
    lock(user)
    details = link_with(LinkPurpose.EMAIL_CHANGE, token).details or {}
    spend_link(LinkPurpose.EMAIL_CHANGE, token)
    set_address(acting_as(actor, user), user, details["email"], asked_by=details["asked_by"])
    user.email_verified_at = now()


def set_address(actor: Actor, user: User, email: str, *, asked_by: str | None = None) -> None:
    """Every login ends, and the old address is told."""
    if hold_address(email):
        raise Invalid.field("email", _("Another account has this address."))
    changing_address.send(actor=actor, user=user, email=email, asked_by=asked_by)
    notify(actor, user, _l("Your account now has another e-mail address. You can no longer sign in with this one."))
    close_ways_in(user)
    user.email_verified_at = None
    audit.update(actor, user, {"email": email}, "email_changed")
