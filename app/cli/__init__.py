"""The `muster` command."""

import logging
from pathlib import Path

import click

from app.cli.collector import loading, settle_in

with loading():
    from app.cli import accounts, data, doctor, mail
    from app.cli.starting import THREADS, lasting_app, migrated_app
    from app.core.db import KEPT_CONNECTIONS
    from app.monitoring.logs import start_logging
    from app.organisations.first_start import first_admin_url
    from app.search.reindexing import rebuild_search_text


@click.group()
def main() -> None:
    """Muster: the people side of festivals and conferences. Settings come from the environment."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(1, 65535))
@click.option("--workers", default=2, show_default=True, type=click.IntRange(1), help="Server processes.")
@click.option(
    "--threads", default=THREADS, show_default=True, type=click.IntRange(1, KEPT_CONNECTIONS), help="In each process."
)
def serve(host: str, port: int, workers: int, threads: int) -> None:
    """Migrate the database, then serve. Without REDIS_URL this also runs the jobs."""
    from app.cli.server import Server, address_of, check_port

    check_port(host, port)
    app = lasting_app(served_at=address_of(host, port))
    with app.app_context():
        click.echo(f"Muster is at {app.config['SETTINGS'].base_url}")
        if url := first_admin_url():
            click.echo(f"Open this link to make the first admin. It works once:\n\n    {url}\n")
    start_logging(app.config["SETTINGS"])
    settle_in()
    Server(app, host, port, workers, threads).run()


@main.command()
@click.option(
    "--heartbeat-file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Touch this file every few seconds while the database answers, for a health check.",
)
def worker(heartbeat_file: Path | None) -> None:
    """Run jobs from Redis, the periodic ones too."""
    from app.cli.stopping import work_until_stopped
    from app.jobs.redis_queue import work
    from app.monitoring.workers import Heartbeat

    app = lasting_app()
    if not app.config["SETTINGS"].redis_url:
        raise click.ClickException("REDIS_URL is not set. Without Redis, `muster serve` runs the jobs itself.")
    click.echo("Waiting for jobs.")
    start_logging(app.config["SETTINGS"])
    settle_in()
    heartbeat = Heartbeat(app, heartbeat_file)
    heartbeat.start()
    work_until_stopped(app, work)
    heartbeat.join()


@main.command()
@click.option("--volunteers", default=160, show_default=True, type=click.IntRange(1, 100_000))
@click.option("--attendees", default=600, show_default=True, type=click.IntRange(0, 100_000), help="0 sells nothing.")
def demo(volunteers: int, attendees: int) -> None:
    """Load a sample festival, and print its sign-ins."""
    from app.demo.festival import load_demo

    with migrated_app().app_context():
        loaded = load_demo(volunteers, attendees)
    click.echo("The demo festival is loaded." if loaded.is_new else "The demo festival was there already.")
    click.echo(f"Sign in with the password {loaded.password} as:\n")
    for role, email in loaded.emails.items():
        click.echo(f"    {role:<15}{email}")
    click.echo()


@main.command()
def migrate() -> None:
    """Bring the database up to date, for a server other than `muster serve`."""
    migrated_app()
    click.echo("The database is up to date.")


@main.command()
def reindex() -> None:
    """Rebuild the text that search goes by, after rows were changed outside Muster."""
    with migrated_app().app_context():
        corrected = rebuild_search_text()
    click.echo(f"The search index is up to date. Rows corrected: {corrected}.")


for command in (accounts.create_admin, accounts.reset_password, accounts.reset_mfa, mail.send_test_mail):
    main.add_command(command)
for command in (doctor.doctor, *data.COMMANDS):
    main.add_command(command)
