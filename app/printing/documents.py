"""The one way to make a PDF."""

from collections.abc import Callable
from io import BytesIO
from threading import Lock
from typing import TYPE_CHECKING

from app.core.storage import Download
from app.core.text import slugified

if TYPE_CHECKING:
    from app.printing.paper import Paper

_ONE_AT_A_TIME = Lock()  # ReportLab's fonts keep state, and all documents share them.


def printed(title: str, draw: Callable[["Paper"], None]) -> Download:
    """In the current language. The title also names the file."""
    from app.printing.paper import Paper  # A process that prints nothing need not hold the libraries in memory.

    with _ONE_AT_A_TIME:
        paper = Paper(title)
        draw(paper)
        return Download(f"{slugified(title)}.pdf", "application/pdf", BytesIO(paper.as_pdf()))
