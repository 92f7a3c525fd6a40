import pytest
from click.testing import CliRunner

from app.cli import main, starting
from config import SettingError, load_settings
from tests.support.smtp import make_certificate


@pytest.fixture
def check(app, configure, mail_server, monkeypatch):
    monkeypatch.setattr(starting, "migrated_app", lambda: app)

    def run(url, address="host@example.org"):
        configure(smtp_url=url and f"{url}127.0.0.1:{mail_server.port}")
        return CliRunner().invoke(main, ["send-test-mail", address])

    return run


def test_each_step_is_reported_and_the_message_arrives(check, mail_server, certificate):
    mail_server.start(tls="starttls", certificate=certificate, password="s3cret")

    result = check("smtp://crew:s3cret@")

    assert result.output.splitlines()[:5] == [
        f"  ok  Connected to 127.0.0.1:{mail_server.port}.",
        "  ok  Encrypted with TLSv1.3, and the certificate is valid.",
        "  ok  Signed in.",
        "  ok  The sender crew@example.org is accepted.",
        "  ok  The message to host@example.org is accepted.",
    ]
    assert (result.exit_code, mail_server.messages[0]["Subject"]) == (0, "Muster can send mail")


@pytest.mark.parametrize(
    ("spoil", "url", "steps", "advice"),
    [
        (lambda server: None, None, 0, "SMTP_URL is not set"),
        (lambda server: server.stop(), "smtp://", 0, "Check the host and the port"),
        (lambda server: None, "smtps://", 0, "Try smtp:// in place of smtps://"),
        (lambda server: None, "smtp://crew:s3cret@", 2, "Take the user out"),
        (lambda server: server.start(password="other"), "smtp://crew:s3cret@", 2, "Check the user and the password"),
        (lambda server: server.start(password="other"), "smtp://", 3, "This server wants a login"),
        (lambda server: server.refuse("MAIL", "553 Not yours"), "smtp://", 3, "Set MUSTER_MAIL_FROM"),
        (lambda server: server.refuse("RCPT", "550 Unknown"), "smtp://", 4, "Check the address"),
        (lambda server: server.refuse("DATA", "451 Busy"), "smtp://", 4, "asks to try later"),
    ],
)
def test_a_fault_is_named_after_the_steps_that_worked(check, mail_server, spoil, url, steps, advice):
    spoil(mail_server)

    result = check(url)

    assert (result.exit_code, result.output.count("  ok  ")) == (1, steps)
    assert advice in result.output
    assert "s3cret" not in result.output


def test_an_unknown_certificate_and_a_bad_address_are_explained(check, mail_server, tmp_path):
    mail_server.start(tls="starttls", certificate=make_certificate(tmp_path / "own.pem"))

    assert "set SSL_CERT_FILE" in check("smtp://").output
    assert "Enter an e-mail address" in check("smtp://", "nobody").output


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SMTP_URL", "smtp://crew:s3cret/x@127.0.0.1"),
        ("SMTP_URL", "smtp://crew:12#s3cret@127.0.0.1"),
        ("SMTP_URL", "smtp://crew:s3cret@"),
        ("SMTP_URL", "smtp://crew:s3cret@127.0.0.1?tls=1"),
        ("MUSTER_MAIL_FROM", "Riverside"),
        ("MUSTER_MAIL_RATE", "10"),
        ("MUSTER_MAIL_RATE", "0/second"),
    ],
)
def test_a_mail_setting_that_cannot_work_is_refused_at_the_start(tmp_path, name, value):
    with pytest.raises(SettingError, match=f"^{name} must") as refusal:
        load_settings({"MUSTER_DATA_DIR": str(tmp_path), name: value})

    assert "s3cret" not in str(refusal.value)


def test_a_rate_becomes_the_time_between_two_messages(tmp_path):
    settings = load_settings({"MUSTER_DATA_DIR": str(tmp_path), "MUSTER_MAIL_RATE": "600 / Hour"})

    assert settings.mail_interval.total_seconds() == 6
