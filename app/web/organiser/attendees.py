"""The attendees of an event."""

from app.edge.lookups import ORGANISATION
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("attendees", f"{EVENT}/attendees", ORGANISATION)
