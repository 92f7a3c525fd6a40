"""Every table that holds something about a person: whose a row is, and what erasure does to it.

Export and erasure both go by this list. A test fails for a table that points at a person or a user and is not in it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, or_, select

from app.accounts.models import (
    BackupCode,
    Challenge,
    ImpersonationSession,
    Link,
    Login,
    MailedCode,
    TrustedDevice,
    User,
)
from app.core.i18n import _l
from app.core.models import Model
from app.core.queries import all_of
from app.door.models import Presence, Scan
from app.forms.models import (
    Channel,
    FormDelegation,
    FormField,
    FormSchema,
    FormSubmission,
    FormTerm,
    FormValue,
    Purpose,
)
from app.mail.models import Mail, MailTemplate, OptOut
from app.messaging.calendars.models import CalendarFeed
from app.messaging.mailings.models import Mailing
from app.organisations.models import Invitation, MemberGrant, Membership
from app.passes.models import Pass
from app.payments.models import Payment, PaymentAttempt, PaymentRefund
from app.people.crowd_lists.models import CrowdListEntry
from app.people.identity.models import IdentityMatch
from app.people.models import Availability, ConsentRecord, Person, SectionPreference, SignupUpdate, TagAssignment
from app.planner.models import Proposal
from app.privacy.models import DataSubjectRequest, LegalHold
from app.privacy.subjects import Subject
from app.registrations.models import AddonLine, Registration, Ticket
from app.sheets.models import SheetImport
from app.shifts.models import ShiftAssignment
from app.shifts.swaps.models import Swap
from app.shifts.waiting.models import WaitingEntry

Whose = Callable[[Any, Subject], ColumnElement[bool]]
"""Given a model and a subject, the condition for their rows."""

ERASED_NAME = "Erased"
DELETE = None
KEEP: Mapping[str, object] = {}


@dataclass(frozen=True)
class Holding:
    model: type[Model]
    label: str
    whose: Whose
    erasure: Mapping[str, object] | None  # What columns are set to. A row that counts or is money stays.
    is_exported: bool = True


def _of_person(model: Any, subject: Subject) -> ColumnElement[bool]:
    return and_(model.person_id.in_(subject.person_ids))


def _here(model: Any, subject: Subject, condition: ColumnElement[bool]) -> ColumnElement[bool]:
    return and_(model.organisation_id == subject.organisation_id, condition)


def _of_user(column: str) -> Whose:
    return lambda model, subject: _here(model, subject, getattr(model, column).in_(subject.user_ids))


def _at_address(model: Any, subject: Subject) -> ColumnElement[bool]:
    return _here(model, subject, model.email.in_(subject.addresses))


def _of_account(model: Any, subject: Subject) -> ColumnElement[bool]:
    return and_(model.user_id.in_(subject.own_user_ids))


def _either(*ways: Whose) -> Whose:
    return lambda model, subject: or_(*(whose(model, subject) for whose in ways))


def ids_of(model: type[Model], subject: Subject) -> Select[str]:
    return select(model.id).where(_HOLDING_OF[model].whose(model, subject))


def _under(parent: type[Model], column: str) -> Whose:
    return lambda model, subject: getattr(model, column).in_(ids_of(parent, subject))


def _mail(_model: Any, subject: Subject) -> ColumnElement[bool]:
    senders = Mail.organisation_id == subject.organisation_id
    if subject.own_users:
        senders |= Mail.organisation_id.is_(None)
    return and_(senders, Mail.recipient_email.in_(subject.addresses))


def _sent_in_by_them(_model: Any, subject: Subject) -> ColumnElement[bool]:
    """What is about nobody else. An address in a report may well be that of whom it is about."""
    is_their_own_address = or_(
        FormField.binding == "person.email",
        and_(FormField.field_type == "EMAIL", FormField.schema.has(FormSchema.purpose != Purpose.INCIDENT_REPORT)),
    )
    typed = (
        select(FormValue.form_submission_id)
        .join(FormValue.terms)
        .join(FormField, FormField.id == FormTerm.form_field_id)
    )
    typed = typed.where(_here(FormField, subject, is_their_own_address), FormTerm.term.in_(subject.addresses))
    is_public = FormSubmission.channel != Channel.ORGANISER
    is_theirs = or_(
        FormSubmission.public_submitter_email.in_(subject.addresses),
        FormSubmission.public_submitter_email.in_(subject.shared_addresses)
        & FormSubmission.public_submitter_name.in_([person.full_name for person in subject.persons]),
        and_(is_public, FormSubmission.submitted_by_user_id.in_(subject.user_ids)),
        and_(is_public, FormSubmission.public_submitter_email.is_(None), FormSubmission.id.in_(typed)),
    )
    subjects = (FormSubmission.person_id, FormSubmission.user_id, FormSubmission.company_id)
    return _here(FormSubmission, subject, and_(is_theirs, *(column.is_(None) for column in subjects)))


def _links(_model: Any, subject: Subject) -> ColumnElement[bool]:
    is_direct = Link.subject_id.in_([*subject.person_ids, *subject.own_user_ids])
    return is_direct | Link.subject_id.in_(ids_of(Invitation, subject))


def _none_of(columns: str) -> dict[str, object]:
    return dict.fromkeys(columns.split())


_NAMELESS = {"first_name": ERASED_NAME, "last_name": ""}
HOLDINGS = [
    Holding(
        Person,
        _l("Records at events"),
        lambda model, subject: model.id.in_(subject.person_ids),
        _NAMELESS
        | _none_of("email phone date_of_birth max_hours tshirt_size motivation notes rejection_reason locale")
        | _none_of("user_id invited_at portal_token_hash sealed_portal_token"),
    ),
    Holding(SignupUpdate, _l("Later sign-ups"), _either(_of_person, _of_user("user_id")), DELETE),
    Holding(Availability, _l("Availability"), _of_person, DELETE),
    Holding(SectionPreference, _l("Section preferences"), _of_person, DELETE),
    Holding(TagAssignment, _l("Tags"), _either(_of_person, _of_user("user_id")), DELETE),
    Holding(ConsentRecord, _l("Consents"), _of_person, DELETE),
    Holding(CrowdListEntry, _l("Places on lists"), _of_person, KEEP),
    # A match is about two people, who may not be the same one after all.
    Holding(IdentityMatch, _l("Account matches"), _either(_of_person, _of_user("matched_user_id")), DELETE, False),
    Holding(ShiftAssignment, _l("Shifts"), _of_person, _none_of("rejection_reason")),
    Holding(Swap, _l("Swaps"), _under(ShiftAssignment, "assignment_id"), _none_of("note")),
    Holding(WaitingEntry, _l("Places on waiting lists"), _of_person, KEEP),
    Holding(Proposal, _l("The planner’s proposals"), _of_person, _none_of("skipped_because")),
    Holding(
        FormSubmission,
        _l("Forms that were filled in"),
        _either(_of_person, _of_user("user_id"), _under(SignupUpdate, "signup_update_id"), _sent_in_by_them),
        _none_of("user_id"),  # And what `answers.py` does.
    ),
    Holding(FormDelegation, _l("Forms handed to them"), _of_user("delegated_to_user_id"), DELETE),
    Holding(Registration, _l("Registrations"), _of_person, _none_of("notes idempotency_key request_hash")),
    Holding(Ticket, _l("Tickets"), _of_person, KEEP),
    Holding(AddonLine, _l("Add-ons"), _under(Registration, "registration_id"), KEEP),
    Holding(Payment, _l("Payments"), _under(Registration, "registration_id"), _none_of("note idempotency_key")),
    Holding(PaymentAttempt, _l("Payment attempts"), _under(Payment, "payment_id"), KEEP),
    Holding(PaymentRefund, _l("Refunds"), _under(Payment, "payment_id"), KEEP),
    Holding(Pass, _l("Passes"), _of_person, KEEP),  # Revoked.
    Holding(Scan, _l("Scans at the door"), _of_person, KEEP),
    Holding(Presence, _l("Whether they are inside"), _of_person, KEEP),
    Holding(Mail, _l("Mail"), _either(_of_person, _mail), KEEP),  # Emptied by `mail.py`.
    Holding(OptOut, _l("Mail that they switched off"), _at_address, DELETE),
    Holding(Invitation, _l("Invitations"), _at_address, DELETE),
    Holding(Membership, _l("Membership"), _of_user("user_id"), DELETE),
    Holding(MemberGrant, _l("Roles at events"), _under(Membership, "membership_id"), DELETE),
    Holding(
        DataSubjectRequest,
        _l("Requests like this one"),
        _either(
            _of_person,
            _of_user("user_id"),
            lambda model, subject: model.person_id.is_(None) & _at_address(model, subject),
        ),
        {"is_erased": True} | _none_of("email note rejection_reason user_id"),
    ),
    # One blocks an erasure, and its reason may be what they must not know yet.
    Holding(LegalHold, _l("Legal holds"), _of_person, KEEP, False),
    Holding(
        User,
        _l("Account"),
        lambda model, subject: model.id.in_(subject.own_user_ids),
        _NAMELESS
        | {"email": "", "password_hash": "", "timezone": "UTC"}
        | _none_of("date_of_birth locale email_verified_at mfa_method mfa_confirmed_at sealed_totp_secret"),
    ),
    Holding(Login, _l("Logins"), _of_account, DELETE),
    Holding(TrustedDevice, _l("Trusted devices"), _of_account, DELETE),
    Holding(
        ImpersonationSession,
        _l("Times that a platform admin acted as them"),
        lambda model, subject: model.target_user_id.in_(subject.own_user_ids),
        {"reason": ""},
        False,
    ),
    *(
        Holding(model, _l("Codes and links"), whose, DELETE, False)
        for model, whose in {
            **dict.fromkeys((BackupCode, Challenge, MailedCode, CalendarFeed), _of_account),
            Link: _links,
        }.items()
    ),
]
_HOLDING_OF = {holding.model: holding for holding in HOLDINGS}

ONLY_WRITTEN_BY_USERS = (MailTemplate, Mailing, SheetImport)
"""No row here is someone's own. As in all other tables, erasure clears the column that says who made it."""

Rows = dict[type[Model], list[Any]]


def rows_of(subject: Subject) -> Rows:
    """All at once, before anything changes: whose one row is depends on others."""
    return {
        each.model: all_of(
            select(each.model).where(each.whose(each.model, subject)).order_by(each.model.created_at, each.model.id)
        )
        for each in HOLDINGS
    }
