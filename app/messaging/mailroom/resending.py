"""Sending a logged message again. A single-use link is made anew: the old one may be spent, or in the wrong hands."""

from datetime import timedelta
from enum import StrEnum

from sqlalchemy import select

from app.audit import log as audit
from app.audit.models import Activity
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest
from app.core.db import db, lock
from app.core.errors import Refused
from app.core.i18n import _
from app.core.ids import new_id
from app.core.permissions import Permission
from app.core.queries import any_of, first_of, live
from app.core.settings import absolute_url
from app.forms.page_drafts import submission_with_key
from app.jobs.queue import queue_job
from app.mail.letters import letter_of
from app.mail.models import COPY_KEY, OPENS_AN_ACCOUNT, Mail, MailKind, MailStatus
from app.mail.opt_outs import is_unwanted
from app.mail.sending import deliver, queue_mail
from app.messaging.mailings.models import Mailing
from app.organisations.invitations import resend_invitation
from app.organisations.models import Invitation, Organisation
from app.people.holding import hold_person
from app.people.letters import send_approval
from app.people.models import Person, PersonStatus
from app.printing.letters import carries_a_void_pass
from app.registrations.models import Registration

REPEAT_WITHIN = timedelta(minutes=1)
_TRUE_WHILE = {
    MailKind.REGISTRATION_APPROVED: PersonStatus.APPROVED,
    MailKind.REGISTRATION_REJECTED: PersonStatus.REJECTED,
}


class CannotResend(Refused):
    code = "CANNOT_RESEND"


class Way(StrEnum):
    RETRY = "retry"
    COPY = "copy"
    NEW_LINK = "new_link"


class Resending:
    """Whether, how and where a message can go again."""

    def __init__(self, mail: Mail) -> None:
        self.mail, self.letter = mail, letter_of(mail)
        self.person = db.session.get(Person, mail.person_id) if mail.person_id else None
        # A mistyped address is the usual reason to resend, and the wrong one must not get it twice.
        self.email = self.person.email if self.person else mail.recipient_email

    @property
    def way(self) -> Way:
        if self._invites or (self.person and self.mail.kind is MailKind.REGISTRATION_APPROVED):
            return Way.NEW_LINK
        is_unchanged = self.email == self.mail.recipient_email
        can_retry = self.mail.status is MailStatus.FAILED and is_unchanged and not self._is_in_an_open_mailing
        return Way.RETRY if can_retry else Way.COPY

    @property
    def obstacle(self) -> str | None:
        mail, person = self.mail, self.person
        if mail.status is MailStatus.QUEUED:
            return _("This message is still on its way.")
        if mail.status not in (MailStatus.SENT, MailStatus.FAILED) and not self._was_misaddressed:
            return _("Only a message that was sent, or that failed, can go again.")
        if mail.kind in OPENS_AN_ACCOUNT:
            return _("This kind of message opens an account, so its link has to be asked for again.")
        if person and (person.deleted_at or person.event.deleted_at or not person.email):
            return _("This person has been deleted, or has no address any more.")
        if person and (_TRUE_WHILE.get(mail.kind, person.status) is not person.status or self._lost_its_pass):
            return _("This person’s status has changed since, so the message is no longer true.")
        if is_unwanted(mail.organisation_id, mail.kind, self.email or ""):
            return _("The reader has switched this kind of message off.")
        if self._invites and self.invitation() is None:
            return _("This invitation has been accepted or withdrawn.")
        if self._has_a_dead_link:
            return _("The link in this message no longer works.")
        return None

    def invitation(self) -> Invitation | None:
        about = {"organisation_id": self.mail.organisation_id, "email": self.mail.recipient_email}
        return first_of(live(Invitation).filter_by(**about))

    def just_queued(self) -> Mail | None:
        """What the first of two clicks sent. It does not count if it has failed, or went to another address."""
        resends = select(Activity).filter_by(subject_id=self.mail.id, event="mail.resent").order_by(Activity.id.desc())
        last = first_of(resends.where(Activity.created_at > now() - REPEAT_WITHIN))
        queued = db.session.get(Mail, last.properties["queued"]) if last else None
        stands = (
            queued and queued.recipient_email == self.email and queued.status in (MailStatus.QUEUED, MailStatus.SENT)
        )
        return queued if stands else None

    @property
    def _was_misaddressed(self) -> bool:
        """Such a one is cancelled, and the right address still needs it."""
        return self.mail.kind in (MailKind.TICKETS, MailKind.PASS) and self.email != self.mail.recipient_email

    @property
    def _lost_its_pass(self) -> bool:
        return self.mail.kind is MailKind.PASS and carries_a_void_pass(self.mail)

    @property
    def _is_in_an_open_mailing(self) -> bool:
        """Its job sends whichever of its mails wait, so a job for a retry could send one a second time."""
        return self.mail.mailing_id is not None and db.session.get_one(Mailing, self.mail.mailing_id).is_open

    @property
    def _has_a_dead_link(self) -> bool:
        path, _slash, key = self._link.rpartition("/")
        if self.mail.kind is MailKind.TICKETS and path == absolute_url("/tickets"):
            return not any_of(live(Registration).filter_by(manage_token_hash=digest(key)))
        return self.mail.kind is MailKind.CHANGES_REQUESTED and not submission_with_key(key)

    @property
    def _link(self) -> str:
        return self.letter.url or ""

    @property
    def _invites(self) -> bool:
        """A test of the template does not."""
        return self.mail.kind is MailKind.INVITATION and self._link != absolute_url("/")


def resend(actor: Actor, organisation: Organisation, mail: Mail) -> Mail:
    """Returns the message that is now queued: the same one for a retry, else a new one."""
    actor.require(Permission.MANAGE_MAIL, organisation.id)
    if mail.person_id and (person := first_of(live(Person, Person.id == mail.person_id))):
        hold_person(person)  # A link must not go to an address that has just been replaced.
    lock(mail)
    again = Resending(mail)
    if queued := again.just_queued():
        return queued
    if obstacle := again.obstacle:
        raise CannotResend(obstacle)
    way, queued = again.way, _queue_again(actor, again)
    audit.record(actor, "resent", mail, email=again.email, way=way, queued=queued.id)
    return queued


def _queue_again(actor: Actor, again: Resending) -> Mail:
    mail = again.mail
    if again.way is Way.RETRY:
        mail.status, mail.error, mail.failed_at = MailStatus.QUEUED, None, None
        queue_job(deliver, mail_id=mail.id)
        return mail
    if again.way is Way.COPY:
        _send_copy(actor, again)
    elif again.person:
        send_approval(actor, again.person)
    elif invitation := again.invitation():
        resend_invitation(actor, invitation)
    alike = live(Mail).filter_by(organisation_id=mail.organisation_id, kind=mail.kind, recipient_email=again.email)
    return first_of(alike.order_by(Mail.created_at.desc())) or mail


def _send_copy(actor: Actor, again: Resending) -> None:
    mail = again.mail
    queue_mail(
        actor,
        mail.kind,
        again.letter,
        email=again.email or "",
        name=mail.recipient_name,
        organisation_id=mail.organisation_id,
        person_id=mail.person_id,
        event_id=mail.event_id,
        key=f"{COPY_KEY}{mail.id} {new_id()}",
    )
