"""What a mail says, and how that becomes a message with a text and an HTML part."""

from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, parseaddr

from flask import render_template
from pydantic import BaseModel, Field

from app.core.crypto import decrypt
from app.core.i18n import current_language, speaking
from app.core.settings import settings
from app.mail.looks import Look
from app.mail.models import Mail
from app.mail.opt_outs import unsubscribe_url

MUSTER = "Muster"

# Lines may be as long as the standard allows, so that a link stays in one piece in the file.
_POLICY = SMTP.clone(max_line_length=998)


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
    unsubscribe_url: str | None = None  # A GET asks; a POST, which has no CSRF token, does it.
    look: Look = Look()
    language: str = Field(default_factory=current_language)


def letter_of(mail: Mail) -> Letter:
    return Letter.model_validate_json(decrypt(mail.sealed_letter))


def build_message(mail: Mail) -> EmailMessage:
    letter = letter_of(mail)
    letter.unsubscribe_url = unsubscribe_url(mail) or letter.unsubscribe_url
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
    message.set_content(as_text(letter))
    message.add_alternative(as_html(letter), subtype="html")
    return message


def as_text(letter: Letter) -> str:
    with speaking(letter.language):
        return render_template("mail/letter.txt", letter=letter)


def as_html(letter: Letter, *, hides_links: bool = False) -> str:
    with speaking(letter.language):
        return render_template("mail/letter.html", letter=letter, hides_links=hides_links).lstrip()


def _address(name: str, email: str) -> Address:
    username, _at, domain = email.rpartition("@")
    return Address(_as_header(name), username, domain)


def _as_header(text: str) -> str:
    # Mail software decodes "=?…?=" in a header, which could turn a typed name into other text or a new header.
    return " ".join(text.split()).replace("=?", "= ?")
