"""What was sold."""

from app.edge.lookups import ORGANISATION
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("sales", f"{EVENT}/sales", ORGANISATION)
