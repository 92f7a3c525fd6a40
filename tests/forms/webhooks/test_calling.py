"""What a call does with a receiver that behaves, and with one that does not."""

import ssl
import threading
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from app.core.clock import now
from app.forms.webhooks import calling
from app.forms.webhooks.models import Mishap
from app.forms.webhooks.targets import Target
from tests.support.servers import eventually
from tests.support.webhooks import HOST, LOOPBACK


def post(url):
    return calling.post(Target.of(url), b"{}", {})


def calls_have_ended():
    return eventually(lambda: all(thread.name != "webhook-call" for thread in threading.enumerate()))


def endless(start, part, pause=0):
    """A reply that goes on until the caller hangs up, and an event that is set when it has."""
    hung_up = threading.Event()

    def reply(out):
        try:
            out.write(start)
            while not hung_up.wait(pause):
                out.write(part)
        finally:
            hung_up.set()

    return reply, hung_up


@pytest.fixture
def certificate(receiver, tmp_path):
    """Puts the receiver behind TLS, under its made-up name."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string(f"CN={HOST}")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now() - timedelta(1), now() + timedelta(1))
    signed = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(HOST)]), False).sign(key, hashes.SHA256())
    pem, path = serialization.Encoding.PEM, tmp_path / "receiver.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(signed.public_bytes(pem) + private)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    accept = receiver.get_request

    def accept_securely():
        connection, caller = accept()
        return context.wrap_socket(connection, server_side=True), caller

    receiver.get_request = accept_securely
    return path


def test_a_call_goes_to_the_address_that_was_checked_under_the_receivers_name(receiver, names):
    assert post(receiver.url.replace("://", "://muster:open%20sesame@")) == 200

    [call] = receiver.calls
    assert (call.path, call.headers["Host"]) == ("/in/hidden-path?key=hidden-key", f"{HOST}:{receiver.server_port}")
    assert call.headers["Authorization"] == "Basic bXVzdGVyOm9wZW4gc2VzYW1l"
    assert (names.asked, receiver.strays) == ([HOST], [])


def test_a_name_that_leads_to_a_private_address_is_not_called(receiver, configure):
    configure(webhook_allow_hosts=frozenset())

    assert post(receiver.url) is Mishap.PRIVATE_ADDRESS
    assert receiver.calls == []


def test_the_next_address_is_tried_when_one_gives_no_connection(receiver, names, configure):
    configure(webhook_allow_hosts=frozenset({HOST}))
    names[HOST] = ["192.0.2.1"]  # The fixture refuses it before anything leaves this process.
    assert post(receiver.url) is Mishap.NO_CONNECTION

    names[HOST].append(LOOPBACK)
    assert post(receiver.url) == 200
    assert receiver.strays == ["192.0.2.1"] * 2
    receiver.strays.clear()


def test_a_certificate_must_be_trusted_and_must_be_the_names(receiver, names, certificate, monkeypatch):
    url = receiver.url.replace("http:", "https:")
    names["other.example.org"] = [LOOPBACK]
    assert post(url) is Mishap.TLS_FAILED

    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert post(url.replace(HOST, "other.example.org")) is Mishap.TLS_FAILED
    assert post(url) == 200
    assert len(receiver.calls) == 1


def test_a_redirect_is_not_followed(receiver):
    receiver.replies = [lambda out: out.write(b"HTTP/1.1 307 Moved\r\nLocation: /elsewhere\r\n\r\n")]

    assert post(receiver.url) == 307
    assert len(receiver.calls) == 1


def test_a_reply_that_trickles_in_is_cut_off_at_the_time_limit(receiver, monkeypatch):
    monkeypatch.setattr(calling, "TIME_LIMIT_SECONDS", 1)
    receiver.usual_reply, hung_up = endless(b"HTTP/1.1 200 OK\r\nX-Slow: ", b"z", pause=0.05)

    assert post(receiver.url) is Mishap.TIMED_OUT
    assert eventually(hung_up.is_set)
    assert calls_have_ended()


def test_a_look_up_that_ends_after_the_time_limit_leads_to_no_call(receiver, names, monkeypatch):
    monkeypatch.setattr(calling, "TIME_LIMIT_SECONDS", 0.05)
    answer = threading.Event()
    names[HOST] = lambda: answer.wait() and [LOOPBACK]

    assert post(receiver.url) is Mishap.TIMED_OUT
    answer.set()
    assert calls_have_ended()
    assert receiver.calls == []


@pytest.mark.parametrize(
    ("start", "part", "outcome"),
    [
        (b"HTTP/1.1 200 OK\r\n\r\n", b"z" * 4096, 200),
        (b"HTTP/1.1 200 OK\r\n", b"X-More: z\r\n", Mishap.BAD_REPLY),
        (b"HTTP/1.1 200 OK\r\nX-Long: ", b"z" * 4096, Mishap.BAD_REPLY),
    ],
    ids=["body", "many headers", "one header"],
)
def test_an_endless_reply_is_read_only_so_far(receiver, monkeypatch, start, part, outcome):
    monkeypatch.setattr(calling._Call, "hang_up", lambda call: None)  # So that only its size can end it.
    receiver.usual_reply, hung_up = endless(start, part, pause=0.001)

    assert post(receiver.url) == outcome
    assert eventually(hung_up.is_set, seconds=20)


@pytest.mark.parametrize(
    "reply", [b"", b"220 mail.example.org\r\n", b"HTTP/1.1 200 OK\r\nContent-Length: 1, 2\r\n\r\n"]
)
def test_a_reply_that_is_not_http_is_named_as_such(receiver, reply):
    receiver.replies = [lambda out: out.write(reply)]

    assert post(receiver.url) is Mishap.BAD_REPLY


def test_odd_headers_do_not_put_the_address_in_the_servers_log(receiver, caplog):
    receiver.replies = [lambda out: out.write(b"HTTP/1.1 200 OK\r\nno colon here\r\n\r\n")]

    with caplog.at_level("DEBUG"):
        assert post(receiver.url) == 200

    assert "hidden" not in caplog.text
