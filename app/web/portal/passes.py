"""Someone's own pass."""

from app.edge.lookups import PORTAL
from app.web.door import Pages

pages = Pages("own_pass", "", PORTAL)
