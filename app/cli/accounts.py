"""Commands for a host who needs a way in. Whoever can run them holds the database anyway."""

import sys

import click

from app.accounts import mfa, recovery
from app.accounts.models import User
from app.accounts.schemas import NewPasswordInput, NewUserInput
from app.accounts.users import user_with_email
from app.cli.starting import in_the_app
from app.core.actor import Actor
from app.core.db import writing
from app.core.fields import comparable_email

_email = click.option("--email", required=True)
_password_stdin = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input instead of asking."
)


@click.command("create-admin")
@_email
@click.option("--first-name", default="Admin", show_default=True)
@click.option("--last-name", default="")
@_password_stdin
def create_admin(email: str, first_name: str, last_name: str, password_stdin: bool) -> None:
    """Make a platform admin. An existing account gets the role and the password."""
    typed = {"email": email, "first_name": first_name, "last_name": last_name, "password": _password(password_stdin)}
    with in_the_app():
        click.echo(f"{recovery.create_super_admin(NewUserInput.parse(typed)).email} is a platform admin.")


@click.command("reset-password")
@_email
@_password_stdin
def reset_password(email: str, password_stdin: bool) -> None:
    """Set a user's password, and sign them out everywhere."""
    with in_the_app():
        user, password = _user(email), _password(password_stdin)
        checked = NewPasswordInput.parse({"password": password, "password_confirmation": password})
        recovery.set_password_as_host(user, checked.password)
        click.echo(f"{user.email} has a new password.")


@click.command("reset-mfa")
@_email
def reset_mfa(email: str) -> None:
    """Turn off a user's two-step sign-in, and sign them out everywhere."""
    with in_the_app():
        with writing():
            mfa.reset_mfa(Actor(), user := _user(email))
        click.echo(f"{user.email} can sign in with their password alone.")


def _user(email: str) -> User:
    if user := user_with_email(comparable_email(email.strip())):
        return user
    raise click.ClickException(f"No account has the address {email}.")


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))
