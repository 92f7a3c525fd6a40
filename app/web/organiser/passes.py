"""A person's pass."""

from app.edge.lookups import ORGANISATION
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("passes", EVENT, ORGANISATION)
