"""The drill's mail server, which notes what really arrived."""

import asyncio
import time
from dataclasses import dataclass
from email.parser import BytesHeaderParser

from aiosmtpd.smtp import SMTP, Envelope, Session

from benchmarks.mail_server import MailServer

MAILING_SUBJECT = "Crew news"
# A mailing is taken slowly, so that one is always under way at little cost, and a fault finds a message in flight.
MAILING_SECONDS_EACH = 0.25


@dataclass(frozen=True)
class Arrival:
    mail_id: str
    recipient: str
    subject: str
    has_pdf: bool
    at: float


class Sink(MailServer):
    def __init__(self) -> None:
        self.arrivals: list[Arrival] = []
        super().__init__()

    async def handle_DATA(self, server: SMTP, _session: Session, envelope: Envelope) -> str:
        content = envelope.original_content or b""
        headers = BytesHeaderParser().parsebytes(content)
        mail_id, subject = headers["Message-ID"].strip().strip("<").partition("@")[0], str(headers["Subject"])
        has_pdf = b"application/pdf" in content
        self.arrivals += [Arrival(mail_id, each, subject, has_pdf, time.monotonic()) for each in envelope.rcpt_tos]
        if subject.startswith(MAILING_SUBJECT):
            await asyncio.sleep(MAILING_SECONDS_EACH)
        return await super().handle_DATA(server, _session, envelope)
