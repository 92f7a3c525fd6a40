"""What SumUp sends. Most of it is unsigned, so a callback is only ever a reason to ask."""

import hmac
import time
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import from_json
from sqlalchemy import select
from werkzeug.datastructures import Headers

from app.core.clock import now
from app.core.crypto import decrypt
from app.core.db import writing
from app.core.errors import NotFound, NotSignedIn
from app.core.i18n import _l
from app.core.queries import first_of
from app.payments import attempts, verifying
from app.payments.account import config_of
from app.payments.models import AttemptStatus, Method, PaymentAttempt
from app.payments.sumup import Text
from app.registrations import stock

SIGNED, SIGNED_THE_OLD_WAY = "X-SumUp-Webhook-Signature", "X-Payload-Signature"
_TOLERANCE_SECONDS = 300
_TEXT = TypeAdapter(Text)


class NotFromSumUp(NotSignedIn):
    code = "INVALID_SIGNATURE"
    default_message = _l("The token or the signature of this callback is not right.")


def hear(token: str | None, body: bytes, headers: Headers) -> None:
    """A workflow. If SumUp cannot be asked just now, the timer does so later, and the callback need not come again."""
    said = _parsed(body)
    attempt = _by_token(token) if token is not None else _by_checkout(_checkout_in(said))
    is_signed = SIGNED in headers or SIGNED_THE_OLD_WAY in headers
    if attempt is None:
        if is_signed:  # About a checkout of the merchant's other software.
            return
        raise NotFromSumUp
    config = config_of(attempt.organisation_id)
    secret = decrypt(config.sealed_webhook_secret) if config and config.sealed_webhook_secret else None
    if (token is None or (is_signed and secret)) and not (secret and _is_signed_with(secret, body, headers)):
        raise NotFromSumUp
    if attempt.method is Method.ONLINE:
        is_about_it = attempt.checkout_id is not None and _checkout_in(said) == attempt.checkout_id
    else:
        is_about_it = _is_named_by(_text_at(said, "payload", "client_transaction_id"), attempt)
    if is_about_it:
        verifying.verify(attempt)


def _is_named_by(client_transaction_id: str | None, attempt: PaymentAttempt) -> bool:
    """When the reply to a reader's checkout was lost, its callback is the only one to say what to ask for."""
    if client_transaction_id and not attempt.client_transaction_id:
        with writing():
            stock.hold_registration(attempt.payment.registration)
            if not attempt.client_transaction_id and attempt.status is not AttemptStatus.PAID:
                attempt.client_transaction_id, attempt.check_at = client_transaction_id, attempt.check_at or now()
    return client_transaction_id is not None and client_transaction_id == attempt.client_transaction_id


def _by_token(token: str) -> PaymentAttempt:
    try:
        return attempts.attempt_behind(attempts.CALLBACK, token)
    except NotFound:
        raise NotFromSumUp from None


def _by_checkout(checkout_id: str | None) -> PaymentAttempt | None:
    return first_of(select(PaymentAttempt).filter_by(checkout_id=checkout_id)) if checkout_id else None


def _checkout_in(said: object) -> str | None:
    if (_text_at(said, "type") or "").startswith("checkouts."):
        return _text_at(said, "object", "id")
    paths = {"CHECKOUT_STATUS_CHANGED": ("id",), "checkout.status.updated": ("payload", "checkout_id")}
    path = paths.get(_text_at(said, "event_type") or "")
    return _text_at(said, *path) if path else None


def _is_signed_with(secret: str, body: bytes, headers: Headers) -> bool:
    def matches(given: str, signed: bytes) -> bool:
        expected = hmac.digest(secret.encode(), signed, "sha256").hex()
        return hmac.compare_digest(given.strip().lower().encode(errors="replace"), expected.encode())

    if SIGNED not in headers:
        return matches(headers.get(SIGNED_THE_OLD_WAY, ""), body)
    parts = [part.strip().partition("=") for part in headers[SIGNED].split(",")]
    sent = next((value for name, _is, value in parts if name == "t"), "")
    is_recent = sent.isdecimal() and len(sent) < 12 and abs(time.time() - int(sent)) <= _TOLERANCE_SECONDS
    signed = f"v1:{sent}:".encode() + body
    return is_recent and any(matches(value, signed) for name, _is, value in parts if name == "v1")


def _parsed(body: bytes) -> object:
    try:
        return from_json(body)
    except ValueError:
        return None


def _text_at(said: Any, *path: str) -> str | None:
    for key in path:
        said = said.get(key) if isinstance(said, dict) else None
    try:
        return _TEXT.validate_python(said)
    except ValidationError:
        return None
