"""Pages to draw on. Places and lengths are in millimetres, from the top left; the size of text is in points."""

from io import BytesIO
from itertools import groupby

import segno
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from app.core.i18n import current_language
from app.events.models import Event
from app.printing.layout import INK, LINE, Column
from app.printing.lettering import LEADING, fitted
from app.printing.logos import logo_of

_QUIET_ZONE = 4  # In modules, as the standard asks.

rl_config.useA85 = 0  # It makes files larger and slower, for the sake of channels that only carry text.


class Paper:
    """A4. Get one from `documents.printed`."""

    width, height = 210, 297

    def __init__(self, title: str) -> None:
        self._file = BytesIO()
        self._canvas = Canvas(self._file, pagesize=(self.width * mm, self.height * mm), lang=current_language())
        self._canvas.setTitle(title)
        self._canvas.setCreator("Muster")
        self._canvas.setAuthor("")
        self._canvas.setSubject("")
        self._images: dict[bytes, ImageReader] = {}  # A new reader would unpack the logo again for each badge.

    def text(
        self,
        text: str,
        column: Column,
        top: float,
        *,
        size: float = 11,
        bold: bool = False,
        colour: str = INK,
        most_lines: int = 1,
    ) -> float:
        """Returns where it ends. Text that needs more than `most_lines` is made smaller."""
        canvas = self._canvas
        block = fitted(text, size=size, bold=bold, width=column.width * mm, most_lines=most_lines)
        draw, share = {
            "left": (canvas.drawString, 0),
            "centre": (canvas.drawCentredString, 0.5),
            "right": (canvas.drawRightString, 1),
        }[column.align]
        canvas.setFont(block.font, block.size)
        canvas.setFillColor(HexColor(colour))
        for line in block.lines:
            draw((column.left + share * column.width) * mm, self._y(top) - block.size, line)
            top += block.size * LEADING / mm
        return top

    def bar(self, column: Column, top: float, height: float = 0.2, colour: str = LINE) -> None:
        self._canvas.setFillColor(HexColor(colour))
        self._canvas.rect(column.left * mm, self._y(top + height), column.width * mm, height * mm, stroke=0, fill=1)

    def qr_code(self, content: str, column: Column, top: float) -> float:
        """As wide as the column, with the white edge that a scanner needs. Returns where it ends."""
        # A secret is random already, so trying all eight masks on it would only cost time.
        rows = segno.make_qr(content, error="q", mask=2).matrix
        module = column.width * mm / (len(rows) + 2 * _QUIET_ZONE)
        runs = []
        for y, row in enumerate(rows, _QUIET_ZONE):
            x = _QUIET_ZONE
            for is_dark, modules in groupby(row):
                length = len(list(modules))
                if is_dark:
                    runs.append(f"{x} {y} {length} 1 re")
                x += length
        self._canvas.saveState()
        self._canvas.transform(module, 0, 0, -module, column.left * mm, self._y(top))
        self._canvas.addLiteral(f"0 g {' '.join(runs)} f")  # Filled as one shape, which leaves no seams.
        self._canvas.restoreState()
        return top + column.width

    def logo(self, event: Event, column: Column, top: float, height: float) -> bool:
        """The event's, else the organisation's. Returns whether there is one."""
        logo = logo_of(event)
        if logo:
            anchor = {"left": "nw", "centre": "n", "right": "ne"}[column.align]
            box = (column.left * mm, self._y(top + height), column.width * mm, height * mm)
            if logo not in self._images:
                self._images[logo] = ImageReader(BytesIO(logo))
            self._canvas.drawImage(self._images[logo], *box, preserveAspectRatio=True, anchor=anchor)
        return bool(logo)

    def end_page(self) -> None:
        self._canvas.showPage()

    def as_pdf(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()

    def _y(self, top: float) -> float:
        return (self.height - top) * mm
