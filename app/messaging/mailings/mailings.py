"""Starting, following and cancelling a mailing."""

from contextlib import suppress
from datetime import datetime, timedelta

from sqlalchemy import Select, func, select
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now, to_instant
from app.core.crypto import digest
from app.core.db import db, lock, lock_name
from app.core.errors import Invalid, InvalidTransition, KeyReused, NotAllowed, Refused
from app.core.grouping import grouped
from app.core.i18n import _, _l
from app.core.ids import new_id
from app.core.permissions import Permission
from app.core.queries import Page, Paging, all_of, any_of, find, first_of, page_of
from app.events.models import Event, Section, TimeSlot
from app.jobs.queue import queue_job, withdraw_jobs
from app.mail import pace
from app.mail.models import Mail
from app.messaging.mailings.audiences import Audience
from app.messaging.mailings.dispatch import stop, work_through
from app.messaging.mailings.models import Mailing, MailingStatus
from app.messaging.mailings.schemas import MailingInput, MailingOutput, Progress, Reach, RecipientFilter
from app.people.models import Person
from app.people.signals import merging
from app.shifts.models import Shift

REPEAT_WITHIN = timedelta(minutes=10)
# A form gives whole minutes, and the one that has just begun must still count.
_JUST_NOW = timedelta(minutes=1)


class NoRecipients(Refused):
    code = "NO_RECIPIENTS"
    default_message = _l("There is nobody to write to here. Choose other people, or send it later.")


def create_mailing(actor: Actor, event: Event, data: MailingInput) -> tuple[Mailing, bool]:
    """Also returns whether it is new: a repeat gives the mailing that the first request made."""
    audience = Audience.named(actor, event, data.audience)
    request_hash = digest(f"{actor.user_id} {actor.api_key_id} {data.model_dump_json(exclude={'idempotency_key'})}")
    lock_name(f"mailings {event.top_id}")
    if earlier := _earlier(event, data.idempotency_key, request_hash):
        return earlier, False
    send_at = sending_time(actor, audience, data)
    mailing = Mailing(
        organisation_id=event.organisation_id,
        event_id=event.top_id,
        idempotency_key=data.idempotency_key or new_id(),
        request_hash=request_hash,
        user_id=actor.user_id,
        api_key_id=actor.api_key_id,
        author_name=actor.name,
        subject=data.subject,
        body_text=data.body_text,
        selection={} if audience.section else data.audience.model_dump(mode="json", exclude_defaults=True),
        section=audience.section,
        shift=audience.shift,
        status=MailingStatus.SCHEDULED if send_at else MailingStatus.PREPARING,
        send_at=send_at or now(),
    )
    audit.create(actor, mailing)
    queue_job(work_through, at=send_at, mailing_id=mailing.id)
    return mailing, True


def sending_time(actor: Actor, audience: Audience, data: MailingInput) -> datetime | None:
    """None for now. Only a mailing for later may be to nobody, because people can still join."""
    has_readers = any_of(audience.people(actor))  # A filter that cannot work must say so today.
    if data.send_at is None:
        if not has_readers:
            raise NoRecipients
        return None
    instant = to_instant(data.send_at, audience.event.timezone)
    if instant < now() - _JUST_NOW:
        raise Invalid.field("send_at", _("This time has passed. Choose a later one, or leave it empty to send now."))
    return instant


def cancel_mailing(actor: Actor, mailing: Mailing) -> Mailing:
    """What has left stays sent. Cancelling twice changes nothing."""
    require_access(actor, mailing)
    lock(mailing)
    if mailing.is_open:
        stop(mailing, MailingStatus.CANCELLED)
        withdraw_jobs(work_through, mailing_id=mailing.id)
        audit.record(actor, "cancelled", mailing)
    elif mailing.status is not MailingStatus.CANCELLED:
        raise InvalidTransition(_("This mailing has finished, so it cannot be cancelled."))
    return mailing


def require_access(actor: Actor, mailing: Mailing) -> None:
    actor.require(Permission.WRITE_TO_CREW, mailing.organisation_id, mailing.part)


def get_mailing(event: Event, mailing_id: str) -> Mailing:
    return find(Mailing, mailing_id, Mailing.event_id == event.top_id)


def list_mailings(actor: Actor, event: Event, paging: Paging) -> Page[Mailing]:
    """The latest first. A section lead gets those to their own sections and shifts."""
    actor.require(Permission.WRITE_TO_CREW, event.organisation_id, event.part)
    query = select(Mailing).where(Mailing.event_id == event.top_id)
    if not actor.can(Permission.WRITE_TO_CREW, event.organisation_id):
        query = query.where(Mailing.section_id.in_([part.section_id for _role, part in actor.grants]))
    query = query.options(
        selectinload(Mailing.section).selectinload(Section.event),
        selectinload(Mailing.shift).selectinload(Shift.time_slot).selectinload(TimeSlot.event),
    )
    return page_of(query.order_by(Mailing.send_at.desc(), Mailing.id), paging)


def list_recipients(actor: Actor, mailing: Mailing, wanted: RecipientFilter) -> Page[Mail]:
    require_access(actor, mailing)
    query = select(Mail).where(Mail.mailing_id == mailing.id)
    query = query.where(Mail.status == wanted.status) if wanted.status else query
    return page_of(query.order_by(func.lower(Mail.recipient_name), Mail.id), wanted)


def expected_reach(actor: Actor, mailing: Mailing) -> Reach | None:
    """As things stand. None if its filter no longer works, or asks for an answer that the actor may not read."""
    with suppress(Invalid, NotAllowed):
        return Audience.of(mailing).reach(actor)
    return None


def progress_of(mailings: list[Mailing]) -> dict[str, Progress]:
    counts = select(Mail.mailing_id, Mail.status, func.count()).group_by(Mail.mailing_id, Mail.status)
    rows = grouped(
        db.session.execute(counts.where(Mail.mailing_id.in_([each.id for each in mailings]))), lambda r: r[0]
    )
    by_status = {each.id: {status.value: count for _id, status, count in rows[each.id]} for each in mailings}
    return {key: Progress(total=sum(counts.values()), **counts) for key, counts in by_status.items()}


def described(mailings: list[Mailing]) -> list[MailingOutput]:
    progress, trouble = progress_of(mailings), pace.trouble()
    return [
        MailingOutput.of(
            each,
            audience=Audience.of(each).asked,
            progress=progress[each.id],
            paused_until=trouble.paused_until if trouble and each.is_under_way else None,
        )
        for each in mailings
    ]


def _earlier(event: Event, key: str | None, request_hash: str) -> Mailing | None:
    query: Select[Mailing] = select(Mailing).where(Mailing.event_id == event.top_id)
    if key is None:
        stands = Mailing.status.not_in([MailingStatus.CANCELLED, MailingStatus.FAILED])
        recent = query.where(stands, Mailing.created_at > now() - REPEAT_WITHIN)
        return first_of(recent.filter_by(request_hash=request_hash))
    earlier = first_of(query.filter_by(idempotency_key=key))
    if earlier and earlier.request_hash != request_hash:
        raise KeyReused
    return earlier


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    for mailing in all_of(select(Mailing).filter_by(event_id=kept.event_id, status=MailingStatus.SCHEDULED)):
        if other.id in (person_ids := mailing.selection.get("person_ids", [])):
            mailing.selection = {"person_ids": [kept.id if each == other.id else each for each in person_ids]}
