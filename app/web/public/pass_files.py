"""Passes, tickets and receipts for whoever holds a link."""

from app.core.storage import Download
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import SELF_SERVICE, TOKEN_PORTAL
from app.people.models import Person
from app.printing.receipts import receipt_pdf
from app.printing.tickets import own_pass_pdf, tickets_pdf
from app.registrations.models import Registration
from app.web.door import Pages

pages = Pages("pass_files", "", SELF_SERVICE)


@pages.get("/tickets/<manage_token>/tickets.pdf", Access.PUBLIC)
def tickets(registration: Registration) -> Download:
    return tickets_pdf(registration)


@pages.get("/tickets/<manage_token>/receipt.pdf", Access.PUBLIC)
def receipt(registration: Registration) -> Download:
    return receipt_pdf(registration)


@pages.get("/p/<portal_token>/pass.pdf", Access.PUBLIC, lookups=TOKEN_PORTAL, limits=limits.PORTAL_LINK)
def own_pass(person: Person) -> Download:
    return own_pass_pdf(person)
