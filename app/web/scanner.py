"""The scanner: one page, which installs on a phone and works without a network."""

from app.edge.lookups import PUBLIC
from app.web.door import Pages

pages = Pages("scanner", "/scanner", PUBLIC)
