"""Tokens, which are stored as hashes, and secrets that must be read back, which are stored encrypted."""

import base64
import hashlib
import hmac
import secrets

from cryptography.fernet import Fernet

from app.core.settings import settings


def new_token() -> str:
    return secrets.token_urlsafe(32)


def digest(token: str) -> str:
    """A token has 256 random bits, so a fast hash is enough."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def signature(text: str) -> str:
    """For a link that proves itself and needs no row. Start the text with what it is for."""
    return hmac.digest(derived_key(b"signatures"), text.encode(), "sha256")[:16].hex()


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(sealed: str) -> str:
    return _cipher().decrypt(sealed).decode()


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(derived_key(b"secrets at rest")))


def derived_key(use: bytes) -> bytes:
    # The secret key also signs cookies; deriving from it keeps the uses apart.
    return hmac.digest(settings().secret_key.encode(), use, "sha256")
