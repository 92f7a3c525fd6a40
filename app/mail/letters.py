"""What a mail says, and how that becomes a message with a text and an HTML part."""

from collections.abc import Sequence
from email.headerregistry import Address, BaseHeader, HeaderRegistry
from email.message import EmailMessage, MIMEPart
from email.policy import SMTP
from email.utils import format_datetime, parseaddr
from functools import lru_cache
from pathlib import Path

from flask import render_template
from pydantic import BaseModel, Field

from app.core.crypto import decrypt
from app.core.i18n import current_language, speaking
from app.core.settings import settings
from app.core.storage import Download
from app.mail.attachments import Attachment, AttachmentKind
from app.mail.looks import Look
from app.mail.models import Mail
from app.mail.opt_outs import unsubscribe_url

MUSTER = "Muster"


class _Headers(HeaderRegistry):
    """Parsing headers is most of the work of a message, and most of them are the same throughout a mailing."""

    def __init__(self) -> None:
        super().__init__()
        self._class_of = lru_cache(super().__getitem__)  # The library makes a new class each time.
        self._parsed = lru_cache(super().__call__)

    def __getitem__(self, name: str) -> type[BaseHeader]:
        return self._class_of(name)

    def __call__(self, name: str, value: object) -> BaseHeader:
        return self._parsed(name, value) if isinstance(value, str) else super().__call__(name, value)


# Lines may be as long as the standard allows, so that a link stays in one piece in the file.
_POLICY = SMTP.clone(max_line_length=998, header_factory=_Headers())


class Letter(BaseModel):
    """Plain text, already in the reader's language. It is stored, so a new field needs a default."""

    sender_name: str
    subject: str
    heading: str | None = None  # Without one, the subject heads the HTML part.
    paragraphs: list[str]
    lines: list[str] = []  # Such as shifts, each in a box. What follows a line break is shown as its details.
    button: str | None = None
    url: str | None = None
    note: str | None = None  # Small print below the button.
    unsubscribe_url: str | None = None  # Filled in as it leaves. A GET asks; a POST, with no CSRF token, does it.
    attachments: list[Attachment] = []
    look: Look = Look()
    language: str = Field(default_factory=current_language)

    @property
    def attached(self) -> list[AttachmentKind]:
        return [each.kind for each in self.attachments if not each.was_left_out]


def letter_of(mail: Mail) -> Letter:
    return Letter.model_validate_json(decrypt(mail.sealed_letter))


def as_mailed(mail: Mail) -> Letter:
    return letter_of(mail).model_copy(update={"unsubscribe_url": unsubscribe_url(mail)})


def build_message(mail: Mail, letter: Letter, files: Sequence[Download] = ()) -> EmailMessage:
    sender = parseaddr(settings().mail_from)[1]
    message = EmailMessage(_POLICY)
    message["From"] = _address(letter.sender_name, sender)
    message["To"] = _address(mail.recipient_name, mail.recipient_email)
    message["Subject"] = _as_header(letter.subject)
    message["Date"] = format_datetime(mail.created_at)
    # The same id on every attempt lets the receiver drop a repeat.
    message["Message-ID"] = f"<{mail.id}@{sender.rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    if letter.look.reply_to_email:
        message["Reply-To"] = _address(letter.look.reply_to_name or "", letter.look.reply_to_email)
    if letter.unsubscribe_url:
        message["List-Unsubscribe"] = f"<{letter.unsubscribe_url}>"
        message["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    message["MIME-Version"] = "1.0"
    # No text holds the boundary, because nobody knew this id when they wrote it.
    body = MIMEPart(_POLICY) if files else message
    body["Content-Type"] = f'multipart/alternative; boundary="=_{mail.id}"'
    for subtype, content in (("plain", as_text(letter)), ("html", as_html(letter))):
        part = MIMEPart(_POLICY)
        part.set_content(content, subtype=subtype)
        body.attach(part)  # An EmailMessage would repeat MIME-Version.
    if files:
        message["Content-Type"] = f'multipart/mixed; boundary="=_files_{mail.id}"'
        message.set_payload([body, *map(_as_part, files)])
    return message


def as_text(letter: Letter) -> str:
    with speaking(letter.language):
        return render_template("mail/letter.txt", letter=letter)


def as_html(letter: Letter, *, hides_links: bool = False) -> str:
    with speaking(letter.language):
        return render_template("mail/letter.html", letter=letter, hides_links=hides_links).lstrip()


def _as_part(file: Download) -> MIMEPart:
    content = file.source.read_bytes() if isinstance(file.source, Path) else file.source.read()
    part = MIMEPart(SMTP)  # Its lines are as short as base64 must have them.
    part.set_content(content, *file.mimetype.split("/"), filename=file.filename)
    return part


def _address(name: str, email: str) -> Address:
    username, _at, domain = email.rpartition("@")
    return Address(_as_header(name), username, domain)


def _as_header(text: str) -> str:
    # Mail software decodes "=?…?=" in a header, which could turn a typed name into other text or a new header.
    return " ".join(text.split()).replace("=?", "= ?")
