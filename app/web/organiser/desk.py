"""Adding and changing a registration at the desk."""

from app.edge.lookups import ORGANISATION
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("desk", f"{EVENT}/attendees", ORGANISATION)
