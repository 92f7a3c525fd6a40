"""The commands that handle all of an installation’s data."""

import click

COMMANDS: list[click.Command] = []
