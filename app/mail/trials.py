"""Sending a draft as a test."""

from app.core.actor import Actor
from app.core.errors import Invalid
from app.core.i18n import _, speaking
from app.mail.letters import Letter
from app.mail.models import MailKind
from app.mail.opt_outs import is_unwanted
from app.mail.sending import queue_mail


def queue_trial(
    actor: Actor, kind: MailKind, letter: Letter, *, email: str, organisation_id: str, event_id: str | None = None
) -> None:
    # Whoever tries the unsubscribe link of one test would otherwise wait for the next in vain.
    if is_unwanted(organisation_id, kind, email):
        reason = _(
            "%(email)s has switched this mail off. The link at the foot of an earlier one undoes that.", email=email
        )
        raise Invalid.field("email", reason)
    with speaking(letter.language):
        letter.heading = letter.heading or letter.subject
        letter.subject = _("[Test] %(subject)s", subject=letter.subject)
    queue_mail(actor, kind, letter, email=email, organisation_id=organisation_id, event_id=event_id)
