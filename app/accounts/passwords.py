"""Password hashes. They are slow on purpose, so never make or check one inside a write."""

import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from app.core.crypto import new_token

# OWASP's smallest Argon2id setting: a rush of sign-ins must fit in a small server's memory.
_hasher = PasswordHasher(time_cost=2, memory_cost=19456, parallelism=1)


def hash_password(password: str) -> str:
    return _hasher.hash(_normalised(password))


def is_right_password(password: str, password_hash: str | None) -> bool:
    """Without a hash it takes just as long, so that timing does not tell who has an account."""
    try:
        return _hasher.verify(password_hash or _hash_of_nothing(), _normalised(password))
    except VerificationError:
        return False


def is_common(password: str) -> bool:
    return password.lower() in _common_passwords()


@cache
def _common_passwords() -> frozenset[str]:
    from zxcvbn.frequency_lists import FREQUENCY_LISTS  # Megabytes that most requests never need.

    return frozenset(FREQUENCY_LISTS["passwords"])


def _normalised(password: str) -> str:
    # Keyboards differ in how they compose an "é".
    return unicodedata.normalize("NFC", password)


@cache
def _hash_of_nothing() -> str:
    return _hasher.hash(new_token())
