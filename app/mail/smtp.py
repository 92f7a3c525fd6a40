"""Talking to the mail server, and telling apart the three ways in which that goes wrong."""

import ipaddress
import re
import smtplib
import ssl
import threading
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from email.message import EmailMessage
from urllib.parse import urlsplit

from app.core.clock import now
from app.core.errors import SafeToShow
from app.core.settings import settings
from config import SmtpServer

TIMEOUT_SECONDS = 30
# Firewalls drop an idle connection without a word, and finding that out would take the whole timeout.
STALE_AFTER = timedelta(seconds=30)

_CLOSING, _SIGN_IN_FIRST = 421, 530
# Many servers keep what they think of the sender until they hear of a recipient or have read the message.
_ABOUT_THE_HOST = re.compile(
    r"^5\.(1\.[78]|4\.5|7\.8)\b|relay(ing)? (access |is )?(denied|not (permitted|allowed))|unable to relay"
    r"|(sender address|client host) rejected|authentication (is )?required|address is not verified",
    re.IGNORECASE,
)


class NotSent(SafeToShow):
    """Its text holds no secret, so it can be stored and shown."""


class Rejected(NotSent):
    """The server will never take this message."""


class Deferred(NotSent):
    """The server may take this message later."""


class ServerTrouble(NotSent):
    """No message would get through: the server is away, or refuses Muster itself."""


class Connection:
    def __init__(self, server: SmtpServer, report: Callable[[str], object] = lambda _step: None) -> None:
        """Connect and sign in. `report` hears of each step that went well."""
        self.server, self.used_at = server, now()
        with self._step(f"Could not connect to {server.host}:{server.port}"):
            self._smtp = _connect(server)
            self._smtp.ehlo_or_helo_if_needed()
        report(f"Connected to {server.host}:{server.port}.")
        report(self._encrypt())
        report(self._sign_in())

    def begin(self, sender: str) -> None:
        """Nothing can have been delivered yet if this fails."""
        with self._step(f"The mail server did not accept the sender {sender}"):
            self._expect(self._smtp.mail(sender, ["BODY=8BITMIME"] if self._takes_8_bits else []))

    def finish(self, recipient: str, message: EmailMessage) -> None:
        content = message.as_bytes(policy=message.policy.clone(cte_type="8bit" if self._takes_8_bits else "7bit"))
        with self._step("The mail server takes no mail"):
            try:
                self._expect(self._smtp.rcpt(recipient))
                self._expect(self._smtp.data(content))
            except smtplib.SMTPResponseException as reply:
                is_about_the_host = reply.smtp_code == _SIGN_IN_FIRST or _ABOUT_THE_HOST.search(_text_of(reply))
                if reply.smtp_code == _CLOSING or is_about_the_host:
                    raise
                with suppress(OSError):  # If it has hung up, the next message finds out.
                    self._smtp.rset()
                raise (Rejected if reply.smtp_code >= 500 else Deferred)(self._reason(reply)) from None
        self.used_at = now()

    def close(self) -> None:
        if hasattr(self, "_smtp"):
            self._smtp.close()

    @property
    def _takes_8_bits(self) -> bool:
        return self._smtp.has_extn("8bitmime")

    def _encrypt(self) -> str:
        if self.server.starttls and self._smtp.has_extn("starttls"):
            with self._step("Could not start TLS"):
                self._smtp.starttls(context=ssl.create_default_context())
                self._smtp.ehlo_or_helo_if_needed()
        if isinstance(self._smtp.sock, ssl.SSLSocket):
            return f"Encrypted with {self._smtp.sock.version()}, and the certificate is valid."
        with self._step("The password was not sent"):
            if self.server.username and not (self._smtp.sock and is_this_machine(self._smtp.sock.getpeername()[0])):
                raise smtplib.SMTPException("the connection is not encrypted. Use STARTTLS or smtps://.")
        return "The connection is not encrypted."

    def _sign_in(self) -> str:
        username, password = self.server.username, self.server.password
        if not username:
            return "Not signed in, because SMTP_URL names no user."
        with self._step("Could not sign in to the mail server"):
            if (username + password).isascii():
                self._smtp.login(username, password)
            else:  # PLAIN is defined as UTF-8, but smtplib sends only ASCII.
                self._expect(self._smtp.docmd("AUTH", "PLAIN " + _base64(f"\0{username}\0{password}")))
        return "Signed in."

    @staticmethod
    def _expect(reply: tuple[int, bytes]) -> None:
        if not 200 <= reply[0] < 300:
            raise smtplib.SMTPResponseException(*reply)

    @contextmanager
    def _step(self, failure: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.close()
            raise ServerTrouble(f"{failure}: {self._reason(error)}") from None

    def _reason(self, error: OSError) -> str:
        if isinstance(error, ssl.SSLCertVerificationError):
            return f"the certificate is not valid ({error.verify_message.rstrip('.')})"
        if not isinstance(error, smtplib.SMTPResponseException):
            return error.strerror or str(error)
        # A server may quote what it was sent: the login, or a link that opens an account.
        text = re.sub(rf"{re.escape(settings().base_url)}/\S+", "[link]", _text_of(error))
        if password := self.server.password:
            for secret in (_base64(f"\0{self.server.username}\0{password}"), _base64(password), password):
                text = text.replace(secret, "[password]")
        return f"{error.smtp_code} {' '.join(text.replace(chr(0), ' ').split())}"[:500]


class _Kept(threading.local):
    connection: Connection | None = None


_kept = _Kept()


def send(server: SmtpServer, recipient: str, message: EmailMessage) -> None:
    """On this thread's connection, which stays open for the next message."""
    connection = _resume(server)
    if connection is None:
        connection = _kept.connection = Connection(server)
        connection.begin(settings().sender_address)
    connection.finish(recipient, message)


def is_this_machine(address: str) -> bool:
    return ipaddress.ip_address(address).is_loopback


def _resume(server: SmtpServer) -> Connection | None:
    """The kept connection, with a message begun on it. Servers hang up on one that was idle or has carried enough."""
    if connection := _kept.connection:
        if connection.server == server and now() - connection.used_at < STALE_AFTER:
            with suppress(ServerTrouble):
                connection.begin(settings().sender_address)
                return connection
        connection.close()
    return None


def _connect(server: SmtpServer) -> smtplib.SMTP:
    if server.implicit_tls:
        tls = ssl.create_default_context()
        return smtplib.SMTP_SSL(server.host, server.port, _own_name(), timeout=TIMEOUT_SECONDS, context=tls)
    return smtplib.SMTP(server.host, server.port, _own_name(), timeout=TIMEOUT_SECONDS)


def _own_name() -> str:
    # Left to itself, smtplib asks the DNS for this machine's name, which can take seconds and names a container.
    host = urlsplit(settings().base_url).hostname or "localhost"
    try:
        return f"[IPv6:{host}]" if ipaddress.ip_address(host).version == 6 else f"[{host}]"
    except ValueError:
        return host.encode("idna").decode()


def _text_of(reply: smtplib.SMTPResponseException) -> str:
    return reply.smtp_error.decode(errors="replace") if isinstance(reply.smtp_error, bytes) else reply.smtp_error


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()
