"""All the checks, with the two that call out: to the mail server and to the installation's own address."""

from collections.abc import Iterator

from app.core.redacting import scrubbed
from app.core.settings import settings
from app.mail import smtp
from app.mail.checking import advice_on
from app.monitoring import base_url
from app.monitoring.checks import CHECKS
from app.monitoring.findings import Check, CheckOutput, Finding, failed, ok, run_checks, warning

PATIENCE_SECONDS = smtp.TIMEOUT_SECONDS + 5
_SMTP_ADVICE = "Check SMTP_URL."
_URL_ADVICE = "Check that the server and its proxy are running. For a private authority, set SSL_CERT_FILE."


def examine(*, base_url_is_set: bool) -> Iterator[CheckOutput]:
    calls = {
        "Base URL": Check(base_url.check_by_calling if base_url_is_set else _no_base_url, _URL_ADVICE),
        "Mail server": Check(check_mail_server, _SMTP_ADVICE),
    }
    return run_checks(CHECKS | calls, PATIENCE_SECONDS)


def check_mail_server() -> Finding:
    if (server := settings().smtp) is None:
        return warning("Mail goes to the outbox and reaches nobody.", "Set SMTP_URL.")
    steps: list[str] = []
    try:
        smtp.Connection(server, steps.append).close()
    except smtp.NotSent as failure:
        return failed(scrubbed(str(failure), settings()), advice_on(failure) or _SMTP_ADVICE)
    return ok(" ".join(steps))


def _no_base_url() -> Finding:
    return warning("Not set, so mailed links lead to the address served.", "Set MUSTER_BASE_URL.")
