"""Someone's own pass."""

from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.storage import Download
from app.edge.gate import Access
from app.edge.lookups import PORTAL
from app.passes.passes import nearest_first
from app.people.linking import portal_persons
from app.people.models import Person
from app.printing.tickets import own_pass_pdf
from app.web.door import Pages
from app.web.qr_codes import own_pass_image

pages = Pages("own_pass", "/portal", PORTAL)


@pages.get("/pass", Access.SIGNED_IN)
def index(actor: Actor) -> ResponseReturnValue:
    persons = nearest_first(portal_persons(actor))
    return _page(persons[0] if persons else None, persons)


@pages.get("/events/<event>/pass", Access.SIGNED_IN)
def show(actor: Actor, person: Person) -> ResponseReturnValue:
    return _page(person, nearest_first(portal_persons(actor)))


@pages.get("/events/<event>/pass.pdf", Access.SIGNED_IN)
def pdf(person: Person) -> Download:
    return own_pass_pdf(person)


def _page(person: Person | None, persons: list[Person]) -> str:
    others = [each for each in persons if each is not person]
    return render_template("portal/pass.html", person=person, image=person and own_pass_image(person), others=others)
