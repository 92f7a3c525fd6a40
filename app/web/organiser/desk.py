"""Adding and changing a registration at the desk."""

from typing import Any

from flask import url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, TelField, TextAreaField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.inputs import with_optional_keys
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.forms.access import Viewer
from app.registrations import ordering, registrations
from app.registrations.models import Registration, Ticket
from app.registrations.products import addons, ticket_types
from app.registrations.schemas import DeskChanges, DeskOrder, Holder
from app.registrations.storefront import Storefront
from app.web.door import Pages, go_to
from app.web.forms import Form
from app.web.orders import OrderForm, Quantities, TicketForm
from app.web.organiser.shared import EVENT

pages = Pages("desk", f"{EVENT}/attendees", ORGANISATION)

_SOMEONE_ELSE = {"autocomplete": "off"}


class DeskFields(Form):
    email = EmailField(
        _l("E-mail address"), description=_l("Without one, they get no mail and no link."), render_kw=_SOMEONE_ELSE
    )
    phone = TelField(_l("Phone"), render_kw=_SOMEONE_ELSE)
    notes = TextAreaField(_l("Notes"), description=_l("For organisers only."))


class DeskOrderForm(OrderForm, DeskFields):
    model = DeskOrder


class RegistrationForm(DeskFields):
    def __init__(self, registration: Registration) -> None:
        super().__init__(obj=registration, phone=registration.person.phone)
        held = {line.addon_id: line.quantity for line in registration.addons}
        self.prices = {line.addon_id: line.price_cents for line in registration.addons}
        self.addons = Quantities([] if registration.has_ended else addons.all(registration.event), held)

    def values(self) -> dict[str, object]:
        return super().values() | ({"addons": self.addons.values()} if self.addons.offered else {})

    def field_for(self, path: str) -> Any:
        return self.addons.field_for(path) or super().field_for(path)


@pages.form("/new", Permission.SELL, takes_file=True)
def new(actor: Actor, event: Event) -> ResponseReturnValue:
    form = DeskOrderForm(Storefront(event), Viewer.of(actor, event.organisation_id))
    if form.is_sent:
        with form.catching():
            registration, _is_new = ordering.register_at_desk(actor, event, form.order(DeskOrder))
            return _show(registration, _("Added %(name)s.", name=registration.person.full_name))
    return form.render("organiser/desk/new.html")


@pages.form("/<registration>/edit", Permission.SELL)
def edit(actor: Actor, registration: Registration) -> ResponseReturnValue:
    form = RegistrationForm(registration)
    if form.is_submitted():
        with form.catching():
            registrations.update_registration(actor, registration, form.parse(with_optional_keys(DeskChanges)))
            return _show(registration, _("The registration is saved."))
    return form.render("organiser/desk/edit.html")


@pages.form("/<registration>/tickets/<ticket>/edit", Permission.SELL, takes_file=True)
def edit_ticket(actor: Actor, registration: Registration, ticket: Ticket) -> ResponseReturnValue:
    form = TicketForm(ticket, Viewer.of(actor, ticket.organisation_id))
    if ticket.cancelled_at or registration.has_ended:
        del form["ticket_type_id"]
    else:
        form.ticket_type_id.description = _("Another type costs today’s price. The difference goes on the balance.")
    if form.is_submitted():
        with form.catching():
            registrations.update_ticket(actor, ticket, form.changes(Holder))
            return _show(registration, _("The ticket is saved."))
    return form.render("organiser/desk/edit_ticket.html", ticket_types=ticket_types.all(registration.event))


def _show(registration: Registration, message: str) -> ResponseReturnValue:
    return go_to(url_for("attendees.show", registration=registration.id), message)
