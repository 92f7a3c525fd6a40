"""The settings of the running app."""

from flask import current_app

from config import Settings


def settings() -> Settings:
    current: Settings = current_app.config["SETTINGS"]
    return current


def absolute_url(path: str) -> str:
    """An address for use outside the app. It never trusts the Host header, which the sender chooses."""
    return settings().base_url + path
