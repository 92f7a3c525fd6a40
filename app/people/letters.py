"""The mail that people get about their sign-up."""

from app.accounts.letters import link_note
from app.accounts.links import issue_link
from app.accounts.models import LinkPurpose
from app.core.actor import Actor
from app.core.clock import now
from app.core.i18n import _, speaking
from app.core.settings import absolute_url
from app.mail.composing import compose, names_of
from app.mail.letters import Letter
from app.mail.looks import look_of
from app.mail.models import MailKind
from app.mail.sending import queue_mail
from app.people.models import Person


def plain_letter(
    person: Person, subject: str, *paragraphs: str, button: str | None = None, path: str | None = None
) -> Letter:
    """In words that no template replaces. Call this while `speaking(person.language)`."""
    return Letter(
        sender_name=person.event.name,
        subject=subject,
        paragraphs=[_("Hello %(name)s,", name=person.first_name), *filter(None, paragraphs)],
        button=button,
        url=path and absolute_url(path),
        look=look_of(person.event.organisation, person.event),
    )


def templated_letter(person: Person, kind: MailKind, *, path: str | None = None, **values: str) -> Letter:
    """`values` are the variables other than names. Call this while `speaking(person.language)`."""
    event, url = person.event, path and absolute_url(path)
    return compose(kind, event.organisation, event, values=names_of(person) | values, url=url)


def send_to(actor: Actor, person: Person, kind: MailKind, letter: Letter, *, key: str | None = None) -> None:
    """Someone without an address gets nothing."""
    if person.email:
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
    """Call this while `speaking(person.language)`."""
    send_to(actor, person, kind, plain_letter(person, subject, *paragraphs, button=button, path=path), key=key)


def shifts_path(person: Person) -> str:
    return f"/portal/events/{person.event_id}/shifts"


def send_receipt(actor: Actor, person: Person, *, is_update: bool = False) -> None:
    with speaking(person.language):
        letter = templated_letter(person, MailKind.REGISTRATION_RECEIVED)
        if is_update:
            warning = _(
                "This address was used to sign up again. Your earlier answers stand until you, in your portal, "
                "or an organiser accepts the new ones. If it was not you, there is nothing to do."
            )
            letter = plain_letter(person, letter.subject, warning)
    send_to(actor, person, MailKind.REGISTRATION_RECEIVED, letter)


def send_approval(actor: Actor, person: Person) -> None:
    """Someone without an account gets the link that makes one."""
    if not person.email:
        return
    with speaking(person.language):
        if person.user_id:
            note, path = None, shifts_path(person)
        else:
            person.invited_at = now()
            note = link_note(LinkPurpose.ACTIVATION)
            path = f"/portal/activate/{issue_link(LinkPurpose.ACTIVATION, person.id)}"
        letter = templated_letter(person, MailKind.REGISTRATION_APPROVED, path=path)
    letter.note = note
    send_to(actor, person, MailKind.REGISTRATION_APPROVED, letter)


def send_rejection(actor: Actor, person: Person) -> None:
    with speaking(person.language):
        letter = templated_letter(person, MailKind.REGISTRATION_REJECTED)
    letter.paragraphs.extend(filter(None, [person.rejection_reason]))
    send_to(actor, person, MailKind.REGISTRATION_REJECTED, letter)
