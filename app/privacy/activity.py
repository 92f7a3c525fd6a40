"""The activity log keeps what was done and when. Erasure takes out to whom, with which values, and from where."""

from collections.abc import Collection, Iterable

from sqlalchemy import or_, select

from app.audit.log import kind_of
from app.audit.models import Activity
from app.core.grouping import in_batches
from app.core.queries import all_of
from app.forms.models import FormDelegation
from app.organisations.models import Membership
from app.payments.models import Payment, PaymentAttempt, PaymentRefund
from app.people.crowd_lists.models import CrowdListEntry
from app.people.identity.models import IdentityMatch
from app.privacy.models import LegalHold
from app.privacy.subjects import Subject
from app.shifts.waiting.models import WaitingEntry

_MONEY = {kind_of(model) for model in (Payment, PaymentAttempt, PaymentRefund)}
_NAMED_AFTER_SOMEONE = (CrowdListEntry, FormDelegation, IdentityMatch, LegalHold, Membership, WaitingEntry)
"""The rows of these are really deleted, after which only the name tells whose an entry is."""


def entries_about(row_ids: Iterable[str]) -> list[Activity]:
    batches = in_batches(list(row_ids), 500)
    return [entry for ids in batches for entry in all_of(select(Activity).where(Activity.subject_id.in_(ids)))]


def entries_by(subject: Subject) -> list[Activity]:
    is_here = (Activity.organisation_id == subject.organisation_id) & Activity.causer_id.in_(subject.user_ids)
    return all_of(select(Activity).where(is_here | Activity.causer_id.in_(subject.own_user_ids)))


def entries_named(organisation_id: str, names: Collection[str]) -> list[Activity]:
    is_gone = or_(
        *(
            (Activity.subject_type == kind_of(model))
            & ~select(model.id).where(model.id == Activity.subject_id).exists()
            for model in _NAMED_AFTER_SOMEONE
        )
    )
    query = select(Activity).filter_by(organisation_id=organisation_id).where(is_gone, Activity.subject_name != "")
    return [entry for entry in all_of(query) if str(entry.subject_name).partition(" · ")[0] in names]


def is_a_strangers(entry: Activity) -> bool:
    """Such as a sign-up, which then has their own network address."""
    return not (entry.causer_id or entry.api_key_id or "device" in entry.properties)


def forget_subject(entries: Iterable[Activity]) -> None:
    for entry in entries:
        if is_a_strangers(entry):
            entry.address = entry.user_agent = None
        if entry.subject_type not in _MONEY:
            entry.subject_name = None
            entry.properties = {name: value for name, value in entry.properties.items() if name == "impersonated_by"}


def forget_causer(entries: Iterable[Activity]) -> None:
    for entry in entries:
        entry.causer_id = entry.address = entry.user_agent = None
