"""A real mail server on loopback, with a certificate that is made on the spot."""

import ipaddress
import ssl
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from app.core.clock import now
from tests.support.servers import free_port


def make_certificate(path, name=None):
    """A self-signed one with its key, in one file. Without a name it is for 127.0.0.1."""
    key, subject = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test")
    valid_for = x509.DNSName(name) if name else x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    start, end = now() - timedelta(days=1), now() + timedelta(days=1)
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number(), start, end)
    certificate = builder.add_extension(x509.SubjectAlternativeName([valid_for]), False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(pem) + private)
    return path


class MailServer:
    """`refuse(stage, *replies)` gives those replies in turn; `by_address` holds a standing one for a recipient."""

    def __init__(self):
        self.port, self._controller = free_port(), None
        self.messages, self.envelopes, self.sessions, self.logins = [], [], [], []
        self.by_address, self.on_message = {}, lambda: None
        self._replies = {"MAIL": [], "RCPT": [], "DATA": [], "AUTH": []}

    @property
    def recipients(self):
        return [address for envelope in self.envelopes for address in envelope.rcpt_tos]

    def start(self, *, tls=None, certificate=None, password=None, **options):
        self.stop()
        if tls:
            context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            context.load_cert_chain(certificate)
            options["tls_context" if tls == "starttls" else "ssl_context"] = context
        if password:
            self._password = password.encode()
            options |= {"authenticator": self._sign_in, "auth_required": True, "auth_require_tls": tls == "starttls"}
        self._controller = Controller(self, "127.0.0.1", self.port, server_hostname="mail.test", **options)
        self._controller.start()

    def stop(self):
        if self._controller:
            self.hang_up()
            self._controller.stop()
        self._controller = None

    def hang_up(self):
        for _session, transport in self.sessions:
            self._controller.loop.call_soon_threadsafe(transport.abort)

    def refuse(self, stage, *replies):
        self._replies[stage].extend(replies)

    def _refusal(self, stage):
        return self._replies[stage].pop(0) if self._replies[stage] else None

    def _sign_in(self, _server, _session, _envelope, _mechanism, login):
        self.logins.append(login.login.decode())
        refusal = self._refusal("AUTH")
        return AuthResult(success=not refusal and login.password == self._password, handled=False, message=refusal)

    async def handle_MAIL(self, server, session, envelope, address, options):
        if all(session is not known for known, _transport in self.sessions):
            self.sessions.append((session, server.transport))
        if refusal := self._refusal("MAIL"):
            return refusal
        envelope.mail_from, envelope.mail_options = address, options
        return "250 OK"

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if refusal := self.by_address.get(address) or self._refusal("RCPT"):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, _session, envelope):
        if refusal := self._refusal("DATA"):
            return refusal
        envelope.is_encrypted = server.transport.get_extra_info("ssl_object") is not None
        self.envelopes.append(envelope)
        self.messages.append(message_from_bytes(envelope.original_content, policy=policy.default))
        self.on_message()
        return "250 OK"


@pytest.fixture
def mail_server(configure):
    server = MailServer()
    server.start()
    configure(smtp_url=f"smtp://127.0.0.1:{server.port}", mail_from="Crew <crew@example.org>")
    yield server
    server.stop()


@pytest.fixture
def certificate(tmp_path, monkeypatch):
    """One that this process, and the commands that it starts, trust."""
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "trusted.pem"))
    return make_certificate(tmp_path / "trusted.pem")
