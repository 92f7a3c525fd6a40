"""A link or a pass as a QR code."""

from base64 import b64encode
from io import BytesIO

import segno
from flask import Response

from app.core.storage import Download
from app.passes.passes import has_pass_to_show, pass_of
from app.people.models import Person

_MIMETYPES = {"svg": "image/svg+xml", "png": "image/png"}


def qr_image(url: str) -> Response:
    return Response(_drawn(url, "svg").read(), mimetype=_MIMETYPES["svg"])


def qr_data_url(content: str) -> str:
    """An image that comes with its page, so that a weak signal at a gate cannot leave a gap."""
    return f"data:{_MIMETYPES['svg']};base64,{b64encode(_drawn(content, 'svg').read()).decode()}"


def own_pass_image(person: Person) -> str | None:
    return qr_data_url(pass_of(person).secret) if has_pass_to_show(person) else None


def qr_download(url: str, stem: str, kind: str) -> Download:
    return Download(f"{stem}.{kind}", _MIMETYPES[kind], _drawn(url, kind))


def _drawn(url: str, kind: str) -> BytesIO:
    image = BytesIO()
    options = {"omitsize": True} if kind == "svg" else {}
    segno.make_qr(url).save(image, kind=kind, scale=24, light="#fff", **options)
    image.seek(0)
    return image
