"""Signatures as Standard Webhooks defines them, so that a receiver can check them with a library."""

import base64
import hmac

from app.core.i18n import _

PREFIX = "whsec_"


def checked_secret(secret: str) -> str:
    try:
        if _key(secret):
            return secret
    except ValueError:
        pass
    raise ValueError(_("After %(prefix)s, a secret goes on in base64.", prefix=PREFIX))


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    signed = hmac.digest(_key(secret), f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(signed).decode()}"


def _key(secret: str) -> bytes:
    return (
        base64.b64decode(secret.removeprefix(PREFIX), validate=True) if secret.startswith(PREFIX) else secret.encode()
    )
