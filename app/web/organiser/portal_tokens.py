"""One person's own link, and the forms that are asked of them."""

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.forms import asked
from app.people import portal_tokens
from app.people.models import Person
from app.web.door import Pages, go_to
from app.web.organiser.shared import EVENT

pages = Pages("portal_tokens", f"{EVENT}/people/<person>/link", ORGANISATION)


@pages.get("", Permission.MANAGE_PEOPLE)
def show(actor: Actor, person: Person) -> ResponseReturnValue:
    return render_template(
        "organiser/portal_token.html",
        link=portal_tokens.link_of(actor, person),
        forms=asked.forms_asked_of(person),
        to_ask=asked.forms_to_ask(person),
    )


@pages.post("/new", Permission.MANAGE_PEOPLE)
def make(actor: Actor, person: Person) -> ResponseReturnValue:
    portal_tokens.make_link(actor, person)
    return _back_to(person, _("The new link is ready to send."))


@pages.post("/mail", Permission.MANAGE_PEOPLE)
def mail(actor: Actor, person: Person) -> ResponseReturnValue:
    portal_tokens.mail_link(actor, person)
    return _back_to(person, _("The link is mailed to %(email)s.", email=person.email))


@pages.post("/revoke", Permission.MANAGE_PEOPLE)
def revoke(actor: Actor, person: Person) -> ResponseReturnValue:
    portal_tokens.revoke_link(actor, person)
    return _back_to(person, _("The link no longer works."))


@pages.post("/ask", Permission.MANAGE_FORMS)
def ask(actor: Actor, person: Person) -> ResponseReturnValue:
    draft = asked.ask(actor, person, request.form.get("form_schema_id", ""))
    return _back_to(
        person, _("“%(form)s” is on their page. Send them the link to let them know.", form=draft.schema.name)
    )


def _back_to(person: Person, message: str) -> ResponseReturnValue:
    return go_to(url_for(".show", person=person.id), message)
