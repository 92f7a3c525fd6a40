from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, StringField

from app.core.actor import Actor
from app.core.i18n import _l
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import PUBLIC
from app.events.models import Event
from app.people import signup
from app.people.linking import crew_person_of
from app.people.schemas import SignupInput
from app.web.door import Pages, go_to
from app.web.wishes import WishesForm

pages = Pages("public", "/e/<event>", PUBLIC)


class SignupForm(WishesForm):
    first_name = StringField(_l("First name"), render_kw={"autocomplete": "given-name", "required": True})
    last_name = StringField(_l("Last name"), render_kw={"autocomplete": "family-name"})
    email = EmailField(_l("E-mail address"), render_kw={"autocomplete": "email", "required": True})


@pages.form("", Access.PUBLIC, limits=limits.SIGN_UP)
def sign_up(actor: Actor, event: Event) -> ResponseReturnValue:
    if not event.takes_crew_signups:
        return render_template("public/closed.html"), 404
    own = crew_person_of(actor.user_id, event) if actor.user_id else None
    if own and own.is_taking_part:
        return redirect(url_for("portal.home"))
    form = SignupForm(event)
    if form.is_submitted():
        with form.catching():
            signup.sign_up(actor, event, form.parse(SignupInput))
            return go_to(url_for(".thanks", event=event.slug))
    return form.render("public/sign_up.html")


@pages.get("/thanks", Access.PUBLIC)
def thanks() -> ResponseReturnValue:
    return render_template("public/thanks.html")
