"""Buying tickets."""

from app.edge.lookups import PUBLIC
from app.web.door import Pages

pages = Pages("shop", "", PUBLIC)
