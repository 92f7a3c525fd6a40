"""An uploaded logo, made small enough to go on every ticket."""

import logging
from functools import lru_cache
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageOps

from app.core import storage
from app.events.models import Event
from app.organisations.logos import LOGOS

MOST_PIXELS = 10_000_000  # Unpacked, each takes four bytes, however small the file is.
_SIZE = (600, 264)  # 300 dots to the inch, at the size of a ticket's.
_ROUGH_SIZE = (1500, 660)

log = logging.getLogger(__name__)


def logo_of(event: Event) -> bytes | None:
    """As a JPEG, which a PDF takes as it is. One that cannot be used counts as none."""
    names = filter(None, [event.logo_file, event.organisation.logo_file])
    return next(filter(None, (_scaled_down(storage.folder(LOGOS) / name) for name in names)), None)


@lru_cache(maxsize=32)  # A new logo gets a new name.
def _scaled_down(path: Path) -> bytes | None:
    try:
        with Image.open(path, formats=["PNG", "JPEG", "GIF", "WEBP"]) as image:
            return _as_jpeg(image)
    except Exception as error:  # A damaged file makes Pillow raise errors of many kinds.
        log.warning("The logo %s is left out of PDFs: %s", path.name, error)
        return None


def _as_jpeg(image: Image.Image) -> bytes:
    image.draft(None, _SIZE)  # A JPEG can be unpacked at a fraction of its size.
    most = MOST_PIXELS // 4 if image.format == "WEBP" else MOST_PIXELS  # Its decoder holds four copies.
    if image.width * image.height > most:
        raise ValueError(f"It has more than {most:,} pixels.")
    image.thumbnail(_ROUGH_SIZE, Image.Resampling.NEAREST, reducing_gap=None)  # A finer way would copy it whole.
    small = ImageOps.exif_transpose(image).convert("RGBA")
    small.thumbnail(_SIZE, Image.Resampling.LANCZOS)
    on_white, file = Image.new("RGB", small.size, "white"), BytesIO()
    on_white.paste(small, mask=small)
    on_white.save(file, "JPEG", quality=90, subsampling=0)
    return file.getvalue()
