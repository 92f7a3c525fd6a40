"""The headers that every response carries."""

from flask import Response, g, send_file

from app.core.settings import settings
from app.core.storage import Download

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "font-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def add_security_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"  # Some addresses hold a token.
    if settings().is_https:
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    # A stranger's half-filled form should survive the back button; what a user saw should not outlive signing out.
    is_stranger = "actor" in g and g.actor.is_anonymous and response.mimetype == "text/html"
    response.headers.setdefault("Cache-Control", "private, no-cache" if is_stranger else "no-store")
    return response


def as_attachment(download: Download) -> Response:
    """Whatever is in the file, the browser saves it and never runs it as a page of ours."""
    name = "".join(filter(str.isprintable, download.filename))
    response = send_file(download.source, download.mimetype, as_attachment=True, download_name=name, etag=False)
    response.headers["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response.headers["Cache-Control"] = "no-store"
    return response
