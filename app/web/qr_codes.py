"""A link as a QR code."""

from io import BytesIO

import segno
from flask import Response

from app.core.storage import Download

_MIMETYPES = {"svg": "image/svg+xml", "png": "image/png"}


def qr_image(url: str) -> Response:
    return Response(_drawn(url, "svg").read(), mimetype=_MIMETYPES["svg"])


def qr_download(url: str, stem: str, kind: str) -> Download:
    return Download(f"{stem}.{kind}", _MIMETYPES[kind], _drawn(url, kind))


def _drawn(url: str, kind: str) -> BytesIO:
    image = BytesIO()
    options = {"omitsize": True} if kind == "svg" else {}
    segno.make_qr(url).save(image, kind=kind, scale=24, light="#fff", **options)
    image.seek(0)
    return image
