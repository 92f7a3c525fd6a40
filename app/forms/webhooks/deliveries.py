"""Queueing a message for a webhook, the job that delivers it, and the log of how that went."""

import time
from datetime import timedelta

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import decrypt
from app.core.db import db, discard_changes, lock_name, writing
from app.core.errors import InvalidTransition, SafeToShow
from app.core.permissions import Permission
from app.core.queries import Page, all_of, any_of, find, first_of, page_of
from app.forms.models import FormSchema, FormSubmission
from app.forms.webhooks.messages import body_of, headers_of
from app.forms.webhooks.models import DeliveryStatus, Mishap, Webhook, WebhookAttempt, WebhookDelivery, WebhookEvent
from app.forms.webhooks.schemas import DeliveryFilter
from app.forms.webhooks.targets import Target
from app.jobs.queue import GiveUp, job, queue_job, withdraw_jobs

LOG_LIFETIME = timedelta(days=30)
REST_AFTER_TIMEOUT = timedelta(minutes=1)


class NotDelivered(SafeToShow):
    """Makes the job try again."""


def get_delivery(webhook: Webhook, delivery_id: str) -> WebhookDelivery:
    return find(WebhookDelivery, delivery_id, WebhookDelivery.webhook_id == webhook.id)


def list_deliveries(webhook: Webhook, wanted: DeliveryFilter) -> Page[WebhookDelivery]:
    query = select(WebhookDelivery).filter_by(webhook_id=webhook.id)
    if wanted.status:
        query = query.filter_by(status=wanted.status)
    query = query.options(selectinload(WebhookDelivery.attempts), selectinload(WebhookDelivery.submission))
    return page_of(query.order_by(WebhookDelivery.created_at.desc(), WebhookDelivery.id), wanted)


def count_deliveries(schema: FormSchema) -> dict[tuple[str, DeliveryStatus], int]:
    """By webhook id and status, without tests."""
    keys = (WebhookDelivery.webhook_id, WebhookDelivery.status)
    query = select(*keys, func.count()).join(Webhook).group_by(*keys)
    query = query.where(Webhook.form_schema_id == schema.id, WebhookDelivery.type != WebhookEvent.TEST)
    return {(webhook_id, status): count for webhook_id, status, count in db.session.execute(query)}


def queue_deliveries(submission: FormSubmission) -> None:
    active = select(Webhook).filter_by(form_schema_id=submission.form_schema_id, is_active=True)
    # Held, so that deleting a webhook at this moment cannot make the submission fail.
    for webhook in all_of(active.with_for_update(read=True, key_share=True)):
        _queue(webhook, WebhookEvent.SUBMITTED, submission)


def send_test(actor: Actor, webhook: Webhook) -> WebhookDelivery:
    actor.require(Permission.MANAGE_FORMS, webhook.organisation_id)
    audit.record(actor, "tested", webhook)
    return _queue(webhook, WebhookEvent.TEST)


def resend(actor: Actor, delivery: WebhookDelivery) -> WebhookDelivery:
    """Start over now, in place of any retry that was still to come."""
    actor.require(Permission.MANAGE_FORMS, delivery.organisation_id)
    if obstacle := obstacle_to(delivery):
        raise InvalidTransition(f"{obstacle.label}.")
    lock_name(f"delivery {delivery.id}")
    withdraw_jobs(deliver, delivery_id=delivery.id)
    delivery.status, delivery.updated_at = DeliveryStatus.PENDING, now()
    audit.record(actor, "resent", delivery)
    queue_job(deliver, delivery_id=delivery.id)
    return delivery


def obstacle_to(delivery: WebhookDelivery) -> Mishap | None:
    """Why it must not go out now, whatever was the case when it was queued."""
    submission, schema = delivery.submission, delivery.webhook.schema
    if schema.deleted_at or schema.organisation.deleted_at:
        return Mishap.WITHDRAWN
    if submission is None:
        return None
    if submission.deleted_at or submission.is_draft:
        return Mishap.WITHDRAWN
    return None if delivery.webhook.is_active else Mishap.PAUSED


def _mark_failed(_error: str, delivery_id: str) -> None:
    waiting = update(WebhookDelivery).filter_by(id=delivery_id, status=DeliveryStatus.PENDING)
    db.session.execute(waiting.values(status=DeliveryStatus.FAILED))


@job("webhooks.deliver", on_failure=_mark_failed)
def deliver(delivery_id: str) -> None:
    delivery = first_of(select(WebhookDelivery).filter_by(id=delivery_id))
    if delivery is None or delivery.status is DeliveryStatus.DELIVERED:
        return
    started, obstacle = time.monotonic(), obstacle_to(delivery)
    is_last_try = obstacle is not None or delivery.type is WebhookEvent.TEST
    outcome = obstacle or (Mishap.HELD_BACK if not is_last_try and _is_resting(delivery) else _call(delivery))
    attempt = WebhookAttempt(
        **{"error" if isinstance(outcome, Mishap) else "response_status": outcome},
        duration_ms=round((time.monotonic() - started) * 1000),
    )
    succeeded = attempt.succeeded
    with writing():
        delivery = first_of(select(WebhookDelivery).filter_by(id=delivery_id).with_for_update())
        if delivery is None:  # Its webhook was deleted during the call.
            return
        attempt.organisation_id = delivery.organisation_id
        delivery.attempts.append(attempt)
        if succeeded or is_last_try:
            delivery.status = DeliveryStatus.DELIVERED if succeeded else DeliveryStatus.FAILED
            return
    reason = outcome.label if isinstance(outcome, Mishap) else f"The receiver answered {outcome}"
    raise (GiveUp if outcome in (Mishap.PRIVATE_ADDRESS, 410) else NotDelivered)(reason)


@job("webhooks.trim_log", every=timedelta(hours=12))
def trim_log() -> None:
    is_old = WebhookDelivery.updated_at < now() - LOG_LIFETIME
    with writing():
        db.session.execute(delete(WebhookDelivery).where(is_old, WebhookDelivery.status != DeliveryStatus.PENDING))


def _queue(webhook: Webhook, event: WebhookEvent, submission: FormSubmission | None = None) -> WebhookDelivery:
    delivery = WebhookDelivery(
        organisation_id=webhook.organisation_id, webhook=webhook, submission=submission, type=event
    )
    db.session.add(delivery)
    db.session.flush()
    queue_job(deliver, delivery_id=delivery.id)
    return delivery


def _is_resting(delivery: WebhookDelivery) -> bool:
    """Jobs take turns, so hundreds of calls to a receiver that hangs would keep everyone's mail waiting for hours."""
    others = select(WebhookAttempt.id).join(WebhookDelivery).filter_by(webhook_id=delivery.webhook_id)
    timed_out = (WebhookAttempt.error == Mishap.TIMED_OUT, WebhookAttempt.created_at > now() - REST_AFTER_TIMEOUT)
    return any_of(others.where(WebhookDelivery.id != delivery.id, *timed_out))


def _call(delivery: WebhookDelivery) -> int | Mishap:
    from app.forms.webhooks.calling import post  # A server without webhooks never loads urllib3 for them.

    target, body = Target.of(decrypt(delivery.webhook.sealed_url)), body_of(delivery)
    headers = headers_of(delivery, body)
    discard_changes()  # No transaction stays open while the receiver takes its time.
    return post(target, body, headers)
