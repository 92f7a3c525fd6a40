"""Showing a mail in a frame. It needs inline styles and foreign images, so it has a policy of its own."""

from collections.abc import Sequence

from flask import Response, render_template

from app.mail.letters import Letter, as_text

_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src https: http:; form-action 'none'; base-uri 'none'; "
    "frame-ancestors 'self'; sandbox"
)


def framed(letter: Letter, warnings: Sequence[str] = ()) -> Response:
    page = render_template("mail/framed.html", letter=letter, text=as_text(letter), warnings=warnings, hides_links=True)
    return Response(page.lstrip(), headers={"Content-Security-Policy": _POLICY})
