from flask import url_for

from app.registrations.models import Registration
from app.web.organiser.shared import EVENT

REGISTRATION = f"{EVENT}/attendees/<registration>"


def panel_of(registration: Registration) -> str:
    return url_for("attendees.show", registration=registration.id)
