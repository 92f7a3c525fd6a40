"""Keeping robots out of a public page: Turnstile where it is set up, else a field that people do not see."""

from flask import Response, request

from app.core.errors import Invalid
from app.core.i18n import _
from app.core.settings import settings
from app.edge.headers import CONTENT_SECURITY_POLICY

TURNSTILE = "https://challenges.cloudflare.com"


def captcha_token() -> str | None:
    return request.form.get("cf-turnstile-response")


def is_trapped() -> bool:
    return bool(request.form.get("_leave_empty"))


def refuse() -> None:
    raise Invalid.field(
        "trap", _("The form was filled in the way a robot would. Your answers are kept: send it again.")
    )


def allow_turnstile(response: Response) -> Response:
    if settings().turnstile_site_key:
        policy = CONTENT_SECURITY_POLICY.replace("script-src 'self'", f"script-src 'self' {TURNSTILE}")
        response.headers["Content-Security-Policy"] = policy.replace("frame-src 'self'", f"frame-src {TURNSTILE}")
    return response
