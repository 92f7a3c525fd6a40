"""The mail that people get about their account."""

from contextlib import AbstractContextManager

from blinker import Signal

from app.accounts.links import LIFETIMES
from app.accounts.models import LinkPurpose, User
from app.core.actor import Actor
from app.core.i18n import _, current_language, ngettext, speaking
from app.core.settings import absolute_url
from app.mail.composing import compose, names_of
from app.mail.letters import MUSTER, Letter
from app.mail.models import MailKind
from app.mail.sending import queue_mail

finding_home = Signal()
"""Sent with `user`. Its receiver returns the one organisation that the account belongs to, if there is no other."""


def speaking_to(user: User) -> AbstractContextManager[None]:
    return speaking(user.locale or current_language())


def link_note(purpose: LinkPurpose) -> str:
    lifetime = LIFETIMES[purpose]
    if lifetime.days:
        return ngettext(
            "The link works once, for %(num)s day.", "The link works once, for %(num)s days.", lifetime.days
        )
    return _(
        "The link works once, for %(minutes)s minutes. If you did not ask for it, ignore it.",
        minutes=lifetime.seconds // 60,
    )


def write_to(
    actor: Actor,
    user: User,
    kind: MailKind,
    subject: str,
    *paragraphs: str,
    button: str | None = None,
    path: str | None = None,
) -> None:
    """Call this while `speaking_to(user)`."""
    letter = Letter(
        sender_name=MUSTER,
        subject=subject,
        paragraphs=list(paragraphs),
        button=button,
        url=path and absolute_url(path),
    )
    queue_mail(actor, kind, letter, email=user.email, name=user.full_name)


def send_link(actor: Actor, user: User, kind: MailKind, path: str, purpose: LinkPurpose, *, email: str) -> None:
    """Words, an image or a Reply-To could lure the link out of a reader, so only the account's home may set them."""
    home = next((found for _receiver, found in finding_home.send(user=user)), None)
    with speaking_to(user):
        letter = compose(kind, home, values=names_of(user), url=absolute_url(path))
        letter.note = link_note(purpose)
    queue_mail(actor, kind, letter, email=email, name=user.full_name, organisation_id=home and home.id)


def notify(actor: Actor, user: User, news: str) -> None:
    """Tell the owner of a change to how their account is protected. `news` is a lazy string."""
    with speaking_to(user):
        advice = _("If you did not expect this, reset your password and contact whoever runs this Muster.")
        write_to(actor, user, MailKind.SECURITY_NOTICE, _("Your Muster account has changed"), str(news), advice)
