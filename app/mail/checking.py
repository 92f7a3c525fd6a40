"""Checking the mail set-up step by step, for whoever hosts Muster."""

from collections.abc import Callable
from contextlib import closing

from app.core.clock import now
from app.core.i18n import _
from app.core.ids import new_id
from app.core.settings import settings
from app.mail import smtp
from app.mail.letters import MUSTER, Letter, as_mailed, build_message
from app.mail.models import MailKind
from app.mail.sending import new_mail
from config import SmtpServer

_LOGIN = "Check the user and the password in SMTP_URL. A special character is percent-encoded: @ becomes %40."
_SENDER = "Set MUSTER_MAIL_FROM to an address that this server lets you send from."
# The first whose words are in the error applies.
_ADVICE = {
    "certificate": "Use the host name that is on the certificate. For a private authority, set SSL_CERT_FILE.",
    "WRONG_VERSION_NUMBER": "This port does not start with TLS. Try smtp:// in place of smtps://.",
    "Could not connect": (
        "Check the host and the port in SMTP_URL, and that no firewall blocks them. Port 465 needs smtps://."
    ),
    "AUTH extension not supported": "This server asks for no login here. Take the user out of SMTP_URL.",
    "Could not sign in": _LOGIN,
    ": 530 ": "This server wants a login: smtp://user:password@host.",
    "the sender": _SENDER,
    "takes no mail: 5": f"{_SENDER} The server may also want a login.",
}


def send_test_mail(server: SmtpServer, address: str, report: Callable[[str], object]) -> None:
    """At once and past the queue, so that it also works while mail is paused. Raises `NotSent`."""
    letter = Letter(
        sender_name=MUSTER,
        subject=_("Muster can send mail"),
        paragraphs=[_("This is a test from %(url)s. The mail server is set up correctly.", url=settings().base_url)],
    )
    mail = new_mail(MailKind.SECURITY_NOTICE, letter, email=address, id=new_id(), created_at=now())
    with closing(smtp.Connection(server, report)) as connection:
        connection.begin(settings().sender_address)
        report(f"The sender {settings().sender_address} is accepted.")
        connection.finish(address, build_message(mail, as_mailed(mail)))
        report(f"The message to {address} is accepted.")


def advice_on(failure: smtp.NotSent) -> str | None:
    if isinstance(failure, smtp.Rejected):
        return "The connection works, but the server refuses this message. Check the address."
    if isinstance(failure, smtp.Deferred):
        return "The connection works, but the server asks to try later. Muster does that by itself for real mail."
    return next((advice for words, advice in _ADVICE.items() if words in str(failure)), None)
