"""Passes, and the PDFs of tickets and receipts: for organisers, and for whoever they belong to."""

from typing import Any

from flask import url_for

from app.api.door import api
from app.api.persons import PERSON
from app.api.portal import OWN_EVENT
from app.api.registrations import REGISTRATION
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.settings import absolute_url
from app.core.storage import Download
from app.edge import limits
from app.edge.gate import Access, Options
from app.edge.lookups import PORTAL, SELF_SERVICE, TOKEN_PORTAL
from app.passes import passes
from app.passes.models import Pass
from app.passes.schemas import MailedPass, PassOutput
from app.people.models import Person
from app.printing import letters
from app.printing.receipts import receipt_pdf
from app.printing.tickets import own_pass_pdf, pass_pdf, tickets_pdf
from app.registrations.models import Registration

_HOLDER, _BUYER = "/public/portal/<portal_token>", "/public/self-service/<manage_token>"
_BY_PORTAL_TOKEN: Options = {"lookups": TOKEN_PORTAL, "limits": limits.PORTAL_LINK}
_BY_MANAGE_TOKEN: Options = {"lookups": SELF_SERVICE, "limits": limits.SPENT_LINK}


@api.get(f"{PERSON}/pass", Permission.MANAGE_PEOPLE)
def show_pass(person: Person) -> PassOutput:
    return _for_organisers(passes.pass_of(person))


@api.get(f"{PERSON}/pass/pdf", Permission.MANAGE_PEOPLE)
def download_pass(person: Person) -> Download:
    return pass_pdf(person)


@api.post(f"{PERSON}/pass/reissue", Permission.MANAGE_PEOPLE)
def reissue_pass(actor: Actor, person: Person) -> PassOutput:
    """The old one stops working. It sends no mail."""
    return _for_organisers(passes.reissue(actor, person))


@api.post(f"{PERSON}/pass/mail", Permission.MANAGE_PEOPLE, limits=limits.RESENT_MAIL)
def mail_pass(actor: Actor, person: Person) -> MailedPass:
    """As a PDF. A companion's goes to the buyer."""
    return MailedPass.of(letters.mail_pass(actor, person))


@api.get(f"{REGISTRATION}/tickets.pdf", Permission.SELL)
def download_tickets(registration: Registration) -> Download:
    """404 unless it is confirmed or to be paid at the door."""
    return tickets_pdf(registration)


@api.get(f"{REGISTRATION}/receipt.pdf", Permission.SELL)
def download_receipt(registration: Registration) -> Download:
    return receipt_pdf(registration)


@api.get(f"{_BUYER}/tickets.pdf", Access.PUBLIC, **_BY_MANAGE_TOKEN)
def download_own_tickets(registration: Registration) -> Download:
    """404 unless it is confirmed or to be paid at the door."""
    return tickets_pdf(registration)


@api.get(f"{_BUYER}/receipt.pdf", Access.PUBLIC, **_BY_MANAGE_TOKEN)
def download_own_receipt(registration: Registration) -> Download:
    return receipt_pdf(registration)


@api.get(f"{OWN_EVENT}/pass", Access.SIGNED_IN, lookups=PORTAL)
def show_own_pass(person: Person) -> PassOutput:
    """422 `NOT_APPROVED` for someone who is not approved."""
    return _described(passes.pass_to_show(person), ".download_own_pass", event=person.event_id)


@api.get(f"{OWN_EVENT}/pass/pdf", Access.SIGNED_IN, lookups=PORTAL)
def download_own_pass(person: Person) -> Download:
    return own_pass_pdf(person)


@api.get(f"{_HOLDER}/pass", Access.PUBLIC, **_BY_PORTAL_TOKEN)
def show_token_holder_pass(person: Person, portal_token: str) -> PassOutput:
    """422 `NOT_APPROVED` for someone who is not approved."""
    return _described(passes.pass_to_show(person), ".download_token_holder_pass", portal_token=portal_token)


@api.get(f"{_HOLDER}/pass/pdf", Access.PUBLIC, **_BY_PORTAL_TOKEN)
def download_token_holder_pass(person: Person) -> Download:
    return own_pass_pdf(person)


def _for_organisers(held: Pass) -> PassOutput:
    person = held.person
    return _described(held, ".download_pass", org=person.organisation_id, event=person.event_id, person=person.id)


def _described(held: Pass, pdf_endpoint: str, **ids: Any) -> PassOutput:
    return PassOutput.of(held, pdf_url=absolute_url(url_for(pdf_endpoint, **ids)))
