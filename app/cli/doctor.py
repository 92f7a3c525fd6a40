import os
from collections.abc import Iterator

import click

from app.factory import create_app
from app.monitoring.doctor import examine
from app.monitoring.findings import CheckOutput, Verdict
from config import SettingError, load_settings

_COLOURS = {Verdict.OK: "green", Verdict.WARNING: "yellow", Verdict.FAILED: "red"}


@click.command()
def doctor() -> None:
    """Check the database, the key, Redis, the disk, the jobs, the base URL and the mail server. It does not migrate."""
    has_failed = False
    for check in _checks():
        has_failed |= check.status is Verdict.FAILED
        click.echo(f"{click.style(f'{check.status:<9}', _COLOURS[check.status])}{check.name:<13}{check.message}")
        if check.advice:
            click.echo(f"{'':<22}{check.advice}")
    if has_failed:
        raise SystemExit(1)


def _checks() -> Iterator[CheckOutput]:
    try:
        app = create_app(load_settings())
    except SettingError as error:
        yield CheckOutput(
            name="Settings", status=Verdict.FAILED, message=str(error), advice="The other checks need this."
        )
    else:
        with app.app_context():
            yield from examine(base_url_is_set=bool(os.environ.get("MUSTER_BASE_URL", "").strip()))
