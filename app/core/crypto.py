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


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(sealed: str) -> str:
    return _cipher().decrypt(sealed).decode()


def _cipher() -> Fernet:
    # The secret key also signs cookies; deriving from it keeps the two uses apart.
    key = hmac.digest(settings().secret_key.encode(), b"secrets at rest", "sha256")
    return Fernet(base64.urlsafe_b64encode(key))
