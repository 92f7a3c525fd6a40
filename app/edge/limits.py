"""Rate limits. A page and its API route share one count."""

from flask import Flask, Response, request
from flask_limiter import Limiter

from app.core.crypto import digest
from app.edge.limit_storage import SqliteStorage
from config import Settings


def _address() -> str:
    return request.remote_addr or "unknown"


def _typed_email() -> str:
    body = request.get_json(silent=True, force=True) if not request.form else request.form
    email = body.get("email") if isinstance(body, dict) else None
    return digest(email.strip().lower()) if isinstance(email, str) else _address()


def _was_refused(response: Response) -> bool:
    return 400 <= response.status_code < 500 and response.status_code != 429


def _went_through(response: Response) -> bool:
    return response.status_code < 400


limiter = Limiter(_address)

# Only wrong guesses count, so that a whole crew can sign in from one Wi-Fi address.
SIGN_IN = [
    limiter.shared_limit(rate, scope, key_func=key, methods=["POST"], deduct_when=_was_refused)
    for rate, scope, key in [
        ("10 per 15 minutes", "sign-in-pair", lambda: f"{_address()} {_typed_email()}"),
        ("30 per hour", "sign-in-account", _typed_email),
        ("100 per 15 minutes", "sign-in-address", _address),
    ]
]
SIGN_UP = [
    limiter.shared_limit("120 per 10 minutes", "sign-up-address", methods=["POST"]),
    # Each sign-up mails the address that was typed.
    limiter.shared_limit(
        "10 per hour", "sign-up-email", key_func=_typed_email, methods=["POST"], deduct_when=_went_through
    ),
]


def init_limits(app: Flask, settings: Settings) -> None:
    local = f"{SqliteStorage.STORAGE_SCHEME[0]}://{settings.data_dir / 'limits.db'}"
    app.config.update(
        RATELIMIT_ENABLED=settings.ratelimit_enabled,
        RATELIMIT_STORAGE_URI=settings.redis_url or local,
        RATELIMIT_STORAGE_OPTIONS={"socket_connect_timeout": 1, "socket_timeout": 1} if settings.redis_url else {},
        RATELIMIT_KEY_PREFIX=f"muster-{digest(settings.secret_key)[:8]}",
        # While Redis is away each process counts for itself, which is better than no sign-in or no limit.
        RATELIMIT_IN_MEMORY_FALLBACK_ENABLED=True,
        RATELIMIT_SWALLOW_ERRORS=True,
    )
    limiter.init_app(app)
