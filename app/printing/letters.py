"""Mailing someone their pass, and making the PDFs that mail carries."""

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.i18n import _, speaking
from app.core.permissions import Permission
from app.core.storage import Download
from app.mail.attachments import Attachment, AttachmentKind, attached_as
from app.mail.letters import letter_of
from app.mail.models import Mail, MailKind
from app.mail.outdating import outdated_if
from app.passes.passes import has_pass_to_show, pass_to_show
from app.people.letters import plain_letter, send_to
from app.people.models import Person
from app.people.portal_tokens import NoAddress
from app.printing.receipts import receipt_pdf
from app.printing.tickets import pass_pdf, ticket_of, tickets_pdf
from app.registrations.models import Registration


def reader_for(person: Person) -> Person | None:
    """Who gets their pass by mail. A companion has no address, so theirs goes to the buyer."""
    ticket = None if person.email else ticket_of(person)
    reader = ticket.registration.person if ticket else person
    return reader if reader.email else None


def mail_pass(actor: Actor, person: Person) -> Person:
    """Returns who gets it."""
    actor.require(Permission.MANAGE_PEOPLE, person.organisation_id)
    pass_to_show(person)
    reader = reader_for(person)
    if reader is None:
        raise NoAddress(_("This person has no e-mail address. Download the pass and send it another way."))
    with speaking(reader.language):
        letter = plain_letter(
            reader,
            _("Your pass for %(event)s", event=person.event.name),
            _(
                "Here is the pass of %(name)s. Show its code at the door, on paper or on a phone.",
                name=person.full_name,
            ),
        )
    letter.attachments = [Attachment(kind=AttachmentKind.PASS, subject_id=person.id, is_essential=True)]
    send_to(actor, reader, MailKind.PASS, letter)
    audit.record(actor, "pass_mailed", person)
    return reader


def carries_a_void_pass(mail: Mail) -> bool:
    return not all(
        has_pass_to_show(db.session.get_one(Person, each.subject_id)) for each in letter_of(mail).attachments
    )


@attached_as(AttachmentKind.PASS)
def _pass(person_id: str) -> Download:
    return pass_pdf(db.session.get_one(Person, person_id))


@attached_as(AttachmentKind.TICKETS)
def _tickets(registration_id: str) -> Download | None:
    registration = db.session.get_one(Registration, registration_id)
    return tickets_pdf(registration) if registration.has_passes else None


@attached_as(AttachmentKind.RECEIPT)
def _receipt(registration_id: str) -> Download:
    return receipt_pdf(db.session.get_one(Registration, registration_id))


@outdated_if(MailKind.TICKETS)
def _is_misaddressed(mail: Mail) -> bool:
    """Leaving the PDF out would not do: the link in the mail opens the tickets too."""
    return bool(mail.person_id) and db.session.get_one(Person, mail.person_id).email != mail.recipient_email


@outdated_if(MailKind.PASS)
def _must_not_have_it(mail: Mail) -> bool:
    return _is_misaddressed(mail) or carries_a_void_pass(mail)
