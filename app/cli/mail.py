import click

from app.cli.starting import in_the_app
from app.core.fields import Email
from app.core.inputs import Input
from app.core.settings import settings
from app.mail import checking
from app.mail.smtp import NotSent


class _Recipient(Input):
    address: Email


@click.command("send-test-mail")
@click.argument("address")
def send_test_mail(address: str) -> None:
    """Send one message through SMTP_URL, and say which step goes wrong."""
    with in_the_app():
        recipient, server = _Recipient.parse({"address": address}), settings().smtp
        if server is None:
            raise click.ClickException("SMTP_URL is not set, so mail goes to the outbox and reaches nobody.")
        try:
            checking.send_test_mail(server, recipient.address, lambda step: click.echo(f"  ok  {step}"))
        except NotSent as failure:
            raise click.ClickException("\n".join(filter(None, [str(failure), checking.advice_on(failure)]))) from None
    click.echo("If it does not arrive, look in the spam folder and check the SPF and DKIM of the sender's domain.")
