"""Compressing a page, where its size cannot give away a secret in it."""

import gzip

from flask import Response, request

from app.core.settings import settings

# The one page for phones that grows with the festival. Its only secret is the CSRF token.
_LONG_PAGES = ("portal.shifts",)


def accepts_gzip() -> bool:
    return request.accept_encodings["gzip"] > 0


def compress_long_page(response: Response) -> Response:
    if request.endpoint in _LONG_PAGES and response.status_code == 200 and accepts_gzip() and _is_safe_from_breach():
        response.set_data(gzip.compress(response.get_data(), compresslevel=3))
        response.content_encoding = "gzip"
        response.vary.update(("Accept-Encoding", "Sec-Fetch-Site"))
    return response


def _is_safe_from_breach() -> bool:
    """BREACH has another site make the browser ask for a page with guesses in its address, and watches the sizes.

    Under TLS a browser says who made it ask, and no page can forge that. Without TLS there is nothing to guess.
    """
    if asker := request.headers.get("Sec-Fetch-Site"):
        return asker in ("same-origin", "none")
    return not settings().is_https
