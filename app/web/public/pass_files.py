"""Passes, tickets and receipts for whoever holds a link."""

from app.edge.lookups import SELF_SERVICE
from app.web.door import Pages

pages = Pages("pass_files", "", SELF_SERVICE)
