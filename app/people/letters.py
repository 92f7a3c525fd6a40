"""The mail that people get about their sign-up."""

from app.accounts.links import LIFETIMES, issue_link
from app.accounts.models import LinkPurpose
from app.core.actor import Actor
from app.core.clock import now
from app.core.i18n import _, speaking
from app.core.settings import absolute_url
from app.mail.letters import Letter
from app.mail.models import MailKind
from app.mail.sending import queue_mail
from app.people.models import Person


def write_to(
    actor: Actor,
    person: Person,
    kind: MailKind,
    subject: str,
    *paragraphs: str,
    button: str | None = None,
    path: str | None = None,
    key: str | None = None,
) -> None:
    """Call this while `speaking(person.language)`. Someone without an address gets nothing."""
    if person.email:
        letter = Letter(
            sender_name=person.event.name,
            subject=subject,
            paragraphs=[_("Hello %(name)s,", name=person.first_name), *filter(None, paragraphs)],
            button=button,
            url=path and absolute_url(path),
        )
        queue_mail(
            actor,
            kind,
            letter,
            email=person.email,
            name=person.full_name,
            organisation_id=person.organisation_id,
            person_id=person.id,
            event_id=person.event_id,
            key=key,
        )


def shifts_path(person: Person) -> str:
    return f"/portal/events/{person.event_id}/shifts"


def send_receipt(actor: Actor, person: Person, *, is_update: bool = False) -> None:
    with speaking(person.language):
        if is_update:
            text = _(
                "This address was used to sign up again. Your earlier answers stand until you, in your portal, "
                "or an organiser accepts the new ones. If it was not you, there is nothing to do."
            )
        else:
            text = _("Thank you for signing up. The organisers will look at your answers, and you will hear by mail.")
        subject = _("We have your sign-up for %(event)s", event=person.event.name)
        write_to(actor, person, MailKind.REGISTRATION_RECEIVED, subject, text)


def send_approval(actor: Actor, person: Person) -> None:
    """Someone without an account gets the link that makes one."""
    if not person.email:
        return
    with speaking(person.language):
        if person.user_id:
            note, button, path = "", _("Choose your shifts"), shifts_path(person)
        else:
            person.invited_at = now()
            note = _("The link works once, for %(days)s days.", days=LIFETIMES[LinkPurpose.ACTIVATION].days)
            button, path = _("Open your portal"), f"/portal/activate/{issue_link(LinkPurpose.ACTIVATION, person.id)}"
        subject = _("You are on the crew of %(event)s", event=person.event.name)
        welcome = _("Welcome aboard. In your portal you choose your shifts, and see when and where to report.")
        write_to(actor, person, MailKind.REGISTRATION_APPROVED, subject, welcome, note, button=button, path=path)


def send_rejection(actor: Actor, person: Person) -> None:
    with speaking(person.language):
        subject = _("Your sign-up for %(event)s", event=person.event.name)
        text = _("Thank you for offering to help. We are sorry that we cannot give you a place this time.")
        write_to(actor, person, MailKind.REGISTRATION_REJECTED, subject, text, person.rejection_reason or "")
