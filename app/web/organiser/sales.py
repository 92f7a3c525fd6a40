"""What was sold, and how the shop is set up."""

from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, IntegerField, SelectField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.inputs import with_optional_keys
from app.core.permissions import Permission
from app.core.settings import absolute_url
from app.edge.lookups import ORGANISATION
from app.events.events import update_event
from app.events.models import Event
from app.events.schemas import EventInput
from app.registrations.money import is_paid_online
from app.registrations.products import ticket_types
from app.registrations.questions import attendee_form
from app.registrations.registrations import has_registrations
from app.sales import figures, questions
from app.sales.currencies import currency_names
from app.web.door import Pages, done, go_to
from app.web.forms import Form, choices
from app.web.organiser.forms.shared import builder_url
from app.web.organiser.shared import EVENT
from app.web.qr_codes import qr_image

pages = Pages("sales", f"{EVENT}/sales", ORGANISATION)


class SettingsForm(Form):
    model = EventInput

    ticket_sales_open = BooleanField(
        _l("Tickets are on sale"), description=_l("While registration is open, and during the show.")
    )
    currency = SelectField(_l("Currency"), description=_l("Prices are not converted, so check them after a change."))
    reservation_minutes = IntegerField(
        _l("To pay online, in minutes"), description=_l("After that, the places come free again.")
    )
    offer_hours = IntegerField(
        _l("To take an offer, in hours"),
        description=_l("Also to pay once approved. The waiting lists of shifts use it too."),
    )


def shop_url(event: Event) -> str:
    return absolute_url(url_for("shop.order", event=event.top.slug))


@pages.get("", Permission.READ)
def index(event: Event) -> ResponseReturnValue:
    return render_template("organiser/sales/index.html", sales=figures.sales_of(event))


@pages.get("/shop", Permission.READ)
def shop(event: Event) -> ResponseReturnValue:
    return render_template(
        "organiser/sales/shop.html",
        shop_url=shop_url(event),
        ticket_types=ticket_types.all(event),
        is_paid_online=is_paid_online(event),
        asked=attendee_form(event),
        forms=questions.attendee_forms(event),
    )


@pages.get("/shop.svg", Permission.READ)
def shop_code(event: Event) -> ResponseReturnValue:
    return qr_image(shop_url(event))


@pages.form("/settings", Permission.PLAN)
def settings(actor: Actor, event: Event) -> ResponseReturnValue:
    form, names = SettingsForm(obj=event.top), currency_names(event.top.currency)
    if has_registrations(event):
        names = {event.top.currency: names[event.top.currency]}
        form.currency.description = _("It is fixed, because there are registrations.")
    form.currency.choices = choices((code, f"{code} · {name}") for code, name in names.items())
    if form.is_submitted():
        with form.catching():
            update_event(actor, event.top, form.parse(with_optional_keys(EventInput)))
            return done(url_for(".shop"), _("The ticket settings are saved."))
    return form.render("form.html", heading=_("Ticket settings"))


@pages.post("/questions", Permission.MANAGE_FORMS)
def start_questions(actor: Actor, event: Event) -> ResponseReturnValue:
    schema = questions.start_form(actor, event)
    return go_to(builder_url(schema), _("Change these as you like. The shop asks them once you publish the form."))
