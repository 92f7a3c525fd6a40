"""Scans that were made offline. They have happened, so each is stored, whether or not it can count."""

import json
from datetime import UTC, datetime, timedelta

from pydantic import JsonValue
from sqlalchemy import select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest
from app.core.db import db, writing
from app.core.errors import Invalid, InvalidTransition
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of, any_of, first_of
from app.door import devices, presence, rules
from app.door.entrants import Entrants
from app.door.log import NEEDS_REVIEW
from app.door.models import Reason, Scan, ScanStatus, ScanType
from app.door.replies import MutationResult
from app.door.rules import Standing
from app.door.schemas import Mutation, Resolution, UploadInput
from app.events.models import Event
from app.organisations.organisations import require_writable
from app.passes.passes import was_revoked

_CLOCK_SLACK, _TICK = timedelta(seconds=5), timedelta(seconds=1)
_BEYOND_FORCE = (Reason.OUTDATED, Reason.NOTHING_TO_UNDO)
_EARLIEST = datetime(1900, 1, 1, tzinfo=UTC)


def upload(actor: Actor, event: Event, data: UploadInput) -> list[MutationResult]:
    """A workflow, with a write for each scan: a long queue must not hold up the gates that are online."""
    rules.require_door_rights(actor, event)
    require_writable(event.organisation)
    entrants, clock = Entrants(event), Clock(data.sent_at)
    results = [_receive(actor, entrants, sent, clock) for sent in data.mutations]
    devices.note_sync(actor)
    return results


class Clock:
    """A device's, as far as it can be corrected."""

    def __init__(self, sent_at: datetime | None = None) -> None:
        behind = now() - _aware(sent_at) if sent_at else timedelta(0)
        self._correction = timedelta(0) if timedelta(0) <= behind <= _CLOCK_SLACK else behind  # A slow network.

    def trusted(self, reported: datetime) -> datetime | None:
        """None for a time in the future, which would otherwise put every real scan out of date."""
        received = now()
        age = received - _aware(reported) - self._correction
        return min(received, received - min(age, received - _EARLIEST)) if age >= -_TICK else None


def store(
    actor: Actor, entrants: Entrants, mutation: Mutation, clock: Clock, *, is_revoked: bool = False
) -> tuple[Scan, bool]:
    """Returns the scan, and whether it is new. It needs a write. `is_revoked` is about the pass that was shown."""
    event = entrants.event
    presence.hold(mutation.person_id)
    standing = entrants.standing_of(mutation.person_id)
    person_id = standing.id if standing else None
    if earlier := presence.sent_before(event, person_id, mutation.type, mutation.idempotency_key):
        return earlier, False
    moment = clock.trusted(mutation.occurred_at)
    what = {"person_id": person_id, "type": mutation.type, "nonce": mutation.idempotency_key}
    is_undo = mutation.type is ScanType.UNDO
    undone = presence.to_undo(event, person_id, mutation.undoes) if person_id and is_undo else None
    is_revoked = is_revoked or was_revoked(mutation.secret_hash, moment or now())
    reason = _against(event, mutation, standing, moment, undone) or (Reason.PASS_REVOKED if is_revoked else None)
    counts = reason is None or (mutation.force and reason not in _BEYOND_FORCE and standing and not standing.deleted_at)
    status = ScanStatus.APPLIED if counts else ScanStatus.REJECTED
    scan = presence.new_scan(actor, event, status, reason=reason, is_offline=True, occurred_at=moment or now(), **what)
    is_attendee = standing is not None and standing.is_attendee
    if counts:
        presence.count(scan, moment, undone)
        if is_attendee and scan.type is ScanType.EXIT and moment:
            _count_the_return_after(entrants, scan)
    elif standing and is_attendee and scan.type is ScanType.ENTRY:
        _flag_if_second(event, scan, standing)
    elif reason in _BEYOND_FORCE and not (standing and is_attendee and _left_before_coming(scan, standing)):
        scan.resolved_at = now()  # Nobody got in who should not have, so it needs nobody's time.
    if not counts:
        presence.note_conflict(scan)
    return scan, True


def resolve(actor: Actor, scan: Scan, data: Resolution) -> None:
    actor.require(Permission.MANAGE_DOOR, scan.organisation_id)
    presence.hold(scan.person_id)
    db.session.refresh(scan)
    if scan.status is not ScanStatus.REJECTED:
        raise InvalidTransition(_("This scan is not in conflict."), current_status=scan.status)
    if data.action == "apply":
        if not scan.can_be_applied:
            raise Invalid.field("action", _("This scan cannot be made to count. Dismiss it."))
        scan.status = ScanStatus.APPLIED
        presence.count(scan, now())
    scan.resolved_at = now()
    presence.note_conflict(scan)
    audit.record(actor, "resolved", scan, resolution=data.action)


def _receive(actor: Actor, entrants: Entrants, sent: JsonValue, clock: Clock) -> MutationResult:
    key = sent.get("idempotency_key") if isinstance(sent, dict) else None
    with writing():
        try:
            scan, is_new = store(actor, entrants, Mutation.parse(sent), clock)
        except Invalid:
            scan, is_new = _keep_unread(actor, entrants.event, sent), True
        outcome = {"status": scan.status.value if is_new else "duplicate", "reason": scan.reason}
    return MutationResult.model_validate({"idempotency_key": key if isinstance(key, str) else None, **outcome})


def _keep_unread(actor: Actor, event: Event, sent: JsonValue) -> Scan:
    text = json.dumps(sent, sort_keys=True)
    nonce = digest(text)  # It may have no key, and must not pile up when the device sends it again.
    presence.hold(nonce)
    details = {"reason": Reason.MALFORMED, "nonce": nonce, "as_sent": text[:1000], "is_offline": True}
    return presence.sent_before(event, None, None, nonce) or presence.new_scan(
        actor, event, ScanStatus.REJECTED, **details
    )


def _against(
    event: Event, mutation: Mutation, standing: Standing | None, moment: datetime | None, undone: Scan | None
) -> Reason | None:
    if standing is None:
        return Reason.UNKNOWN_PASS
    if mutation.type is ScanType.UNDO and (undone is None or mutation.undoes):
        return None if undone else Reason.NOTHING_TO_UNDO  # Taking back a named scan is right whenever it comes.
    refusal = rules.against_entry(standing) if mutation.type is ScanType.ENTRY else None
    if refusal and not mutation.force:
        return refusal
    known = presence.presence_of(event.id, standing.id)
    # To the second, because some devices send no more.
    is_outdated = moment and known and known.decided_at and moment < known.decided_at.replace(microsecond=0)
    return Reason.OUTDATED if is_outdated else refusal


def _count_the_return_after(entrants: Entrants, leaving: Scan) -> None:
    """Gates sync in any order: a return may have come in before the exit, and been taken for a second use."""
    theirs = select(Scan).filter_by(event_id=leaving.event_id, person_id=leaving.person_id)
    doubted = theirs.filter_by(reason=Reason.ALREADY_CHECKED_IN).where(NEEDS_REVIEW).order_by(Scan.occurred_at)
    back = first_of(doubted.where(Scan.occurred_at > leaving.occurred_at))
    standing = entrants.standing_of(str(leaving.person_id)) if back else None
    if back and standing and not standing.refusal:
        back.status, back.reason, back.resolved_at = ScanStatus.APPLIED, None, now()
        presence.count(back, back.occurred_at)
        if not any_of(theirs.filter_by(is_flagged=True, status=ScanStatus.REJECTED)):
            for each in all_of(theirs.filter_by(is_flagged=True)):
                each.is_flagged = False


def _left_before_coming(scan: Scan, standing: Standing) -> bool:
    """That takes a slow clock, and would keep them from coming back in, so someone must look at it."""
    theirs = select(Scan.id).filter_by(event_id=scan.event_id, person_id=scan.person_id, type=ScanType.ENTRY)
    came_before = theirs.where(Scan.status != ScanStatus.REFUSED, Scan.occurred_at <= scan.occurred_at)
    return scan.type is ScanType.EXIT and bool(standing.is_inside) and not any_of(came_before)


def _flag_if_second(event: Event, scan: Scan, standing: Standing) -> None:
    if standing.is_inside and (first := presence.latest_entry(event, standing.id)):
        scan.is_flagged = first.is_flagged = True


def _aware(moment: datetime) -> datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
