"""Rate limits. A page and its API route share one count."""

from collections.abc import Callable
from typing import Any

from flask import Flask, Response, g, request, session
from flask_limiter import Limiter

from app.accounts.schemas import ChallengeToken, TypedAddress
from app.accounts.signing_in import find_challenge
from app.core.crypto import digest
from app.core.errors import Invalid
from app.core.inputs import Input
from app.edge.incoming import json_body
from app.edge.limit_storage import SqliteStorage
from config import Settings


def _address() -> str:
    return request.remote_addr or "unknown"


def _typed(model: type[Input], name: str, on_a_page: str | None) -> str | None:
    """The value exactly as the view will get it: any other reading would let a guesser choose their own count."""
    try:
        return str(getattr(model.parse(json_body() if request.blueprint == "api" else {name: on_a_page}), name))
    except Invalid:
        return None


def _typed_email() -> str:
    email = _typed(TypedAddress, "email", request.form.get("email"))
    return digest(email) if email else _account()


def _account() -> str:
    return str(g.actor.user_id or g.actor.api_key_id or _address())


def _challenged_account() -> str:
    challenge = find_challenge(_typed(ChallengeToken, "mfa_session_token", session.get("challenge")) or "")
    return challenge.user_id if challenge else _account()


def _draft() -> str:
    return digest((request.view_args or {}).get("form_submission", ""))


def _form_and_address() -> str:
    named = request.view_args or {}
    return digest(f"{named.get('public_token') or named.get('event')} {_address()}")


def _link() -> str:
    named = request.view_args or {}
    return digest(named.get("list_token") or named.get("manage_token") or named.get("portal_token", ""))


def _was_refused(response: Response) -> bool:
    return 400 <= response.status_code < 500 and response.status_code != 429


def _went_through(response: Response) -> bool:
    return response.status_code < 400


limiter = Limiter(_address)


def _limit(
    rate: str,
    scope: str,
    key: Callable[[], str],
    counts: Callable[[Response], bool] | None = None,
    methods: str = "POST",
) -> Any:
    # The key is asked for again after the reply, when a challenge that was answered wrongly may be gone.
    def remembered() -> str:
        keys: dict[Callable[[], str], str] = g.setdefault("limit_keys", {})
        return keys.get(key) or keys.setdefault(key, key())

    return limiter.shared_limit(rate, scope, key_func=remembered, methods=methods.split(), deduct_when=counts)


# Only wrong guesses count, so that a whole crew can sign in from one Wi-Fi address.
_GUESSES_FROM_ADDRESS = _limit("100 per 15 minutes", "guess-address", _address, _was_refused)
SIGN_IN = [
    _limit("10 per 15 minutes", "sign-in-pair", lambda: f"{_address()} {_typed_email()}", _was_refused),
    _limit("30 per hour", "sign-in-account", _typed_email, _was_refused),
    _GUESSES_FROM_ADDRESS,
]
CHALLENGE = [_limit("15 per hour", "code-account", _challenged_account, _was_refused), _GUESSES_FROM_ADDRESS]
PROOF = [_limit("10 per 15 minutes", "proof-account", _account, _was_refused)]
SPENT_LINK = [_GUESSES_FROM_ADDRESS]

# These send mail, so here it is the requests that succeed which count.
_MAIL_FROM_ADDRESS = _limit("300 per 15 minutes", "mail-address", _address)
MAILED_LINK = [_limit("5 per hour", "link-account", _typed_email, _went_through), _MAIL_FROM_ADDRESS]
MAILED_CODE = [_limit("15 per hour", "mailed-code-account", _challenged_account, _went_through), _MAIL_FROM_ADDRESS]
TEST_MAIL = [_limit("20 per hour", "test-mail-account", _account, _went_through)]
RESENT_MAIL = [_limit("200 per hour", "resent-mail-account", _account, _went_through)]
ACCOUNT_CHANGE = [_limit("20 per hour", "change-account", _account, _went_through)]

# A crew that applies together shares one address, so what is done often counts by draft.
_SIGN_UPS_FROM_ADDRESS = _limit("120 per 10 minutes", "sign-up-address", _address)
SIGN_UP = [_SIGN_UPS_FROM_ADDRESS, _limit("10 per hour", "sign-up-email", _typed_email, _went_through)]
# A 200 is no order: on the page it is a step such as adding a companion, and on the API a replay.
ORDER = [
    _limit("300 per 10 minutes", "order-address", _address, lambda response: response.status_code != 200),
    _limit("20 per hour", "order-email", _typed_email, lambda response: response.status_code in (201, 303)),
    _limit("1500 per minute", "order-step-address", _address),
]
READ_FORM = [_limit("30 per minute", "form-read", lambda: f"{request.endpoint} {_form_and_address()}", methods="GET")]
OPEN_DRAFT = [_SIGN_UPS_FROM_ADDRESS]
USE_DRAFT = [
    _limit("30 per minute", "form-draft", _draft, methods="GET PUT POST"),
    _limit("1500 per minute", "form-draft-address", _address, methods="GET PUT POST"),
]
UPLOAD_ANSWER = [*USE_DRAFT, _limit("120 per 10 minutes", "form-upload-address", _address)]
SUBMIT_DRAFT = [*USE_DRAFT, _limit("240 per hour", "form-submit", _form_and_address, _went_through)]
# A page saves and sends at one address, so its view notes what a request turned out to be.
FORM_PAGE = [
    _limit("120 per 10 minutes", "sign-up-address", _address, lambda _response: "opened_draft" in g),
    _limit("120 per 10 minutes", "form-upload-address", _address, lambda _response: "took_file" in g),
    _limit("1500 per minute", "form-draft-address", _address),
]

# Whoever holds a partner's link, a portal token or a buyer's link is counted by that link, wherever they are.
_LINKS_FROM_ADDRESS = _limit("600 per minute", "link-address", _address, methods="GET PUT POST DELETE")
PARTNER_LINK = [_limit("300 per 10 minutes", "partner-link", _link, methods="PUT POST DELETE"), _LINKS_FROM_ADDRESS]
PORTAL_LINK = [_limit("120 per minute", "portal-link", _link, methods="PUT POST"), _LINKS_FROM_ADDRESS]
PORTAL_UPLOAD = [*PORTAL_LINK, _limit("60 per 10 minutes", "portal-upload", _link)]
PORTAL_PAGE = [*PORTAL_LINK, _limit("60 per 10 minutes", "portal-upload", _link, lambda _response: "took_file" in g)]

# Each of these sends mail, or packs someone's files.
DATA_REQUEST = [
    _limit("20 per hour", "data-request", lambda: digest(f"{request.path} {_account()}"), methods="GET POST")
]

# Each of these makes the server call SumUp.
PAY = [
    _limit("30 per 10 minutes", "pay-registration", lambda: digest(request.path), methods="GET POST"),
    _limit("1500 per 10 minutes", "pay-address", _address, methods="GET POST"),
]

# Each of these makes the server call an address that the user chose.
WEBHOOK_CALL = [_limit("60 per 10 minutes", "webhook-account", _account, _went_through)]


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
