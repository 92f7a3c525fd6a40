"""Reading a PDF as a person and a scanner would."""

from io import BytesIO

import pypdfium2
import zxingcpp
from PIL import Image


def scanned(image):
    return [code.text for code in zxingcpp.read_barcodes(image)]


class Pdf:
    def __init__(self, content):
        self.content, self.pages = content, pypdfium2.PdfDocument(content)

    @classmethod
    def of(cls, response):
        assert (response.status_code, response.mimetype) == (200, "application/pdf"), response.data
        return cls(response.data)

    @property
    def texts(self):
        """Of each page, on one line."""
        return [" ".join(page.get_textpage().get_text_range().split()) for page in self.pages]

    @property
    def text(self):
        return " ".join(self.texts)

    @property
    def secrets(self):
        return [secret for page in self.pages for secret in scanned(page.render(scale=1.5).to_pil())]

    @property
    def images(self):
        found = self.pages[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        return [each.get_bitmap().to_pil().convert("RGB") for each in found]

    @property
    def stays_within_the_margins(self):
        boxes = [(page.get_size(), each.get_bounds()) for page in self.pages for each in page.get_objects()]
        return all(min(left, low, wide - right, tall - high) > 40 for (wide, tall), (left, low, right, high) in boxes)


def attached_to(message):
    """By file name."""
    return {part.get_filename(): Pdf(part.get_content()) for part in message.iter_attachments()}


def image_file(colour, size=(400, 200), kind="PNG", mode="RGB"):
    Image.new(mode, size, colour).save(file := BytesIO(), kind)
    return file.getvalue()
