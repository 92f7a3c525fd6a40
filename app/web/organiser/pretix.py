"""Settings for pretixSCAN."""

from app.edge.lookups import ORGANISATION
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("pretix_settings", f"{EVENT}/door/pretix", ORGANISATION)
