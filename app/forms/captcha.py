"""Cloudflare Turnstile, for installations that have keys for it."""

import logging
from collections.abc import Callable

from app.core.errors import Invalid
from app.core.i18n import _
from app.core.settings import settings

TIMEOUT_SECONDS = 10

log = logging.getLogger(__name__)


def proof_of(token: str | None, address: str | None) -> Callable[[], None] | None:
    """The check to run outside any write, or None where Turnstile is not set up."""
    return (lambda: _verify(token, address)) if settings().turnstile_secret_key else None


def _verify(token: str | None, address: str | None) -> None:
    if not (token and _is_valid(token, address)):
        raise Invalid.field("captcha_token", _("Show that you are not a robot, and send the form again."))


def _is_valid(token: str, address: str | None) -> bool:
    import urllib3  # A server without Turnstile never loads it.

    fields = {"secret": settings().turnstile_secret_key or "", "response": token, "remoteip": address or ""}
    try:
        with urllib3.PoolManager(timeout=TIMEOUT_SECONDS, retries=False) as pool:
            reply = pool.request_encode_body("POST", settings().turnstile_verify_url, fields, encode_multipart=False)
        verdict = reply.json()
    except (urllib3.exceptions.HTTPError, ValueError) as error:
        log.warning("Turnstile gave no verdict: %s", error)
        text = _("The check against robots is not available just now. Your answers are kept: try again in a moment.")
        raise Invalid.field("captcha_token", text) from None
    return isinstance(verdict, dict) and verdict.get("success") is True
