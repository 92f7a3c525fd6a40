"""What is for sale."""

from typing import Any

from flask import g
from wtforms import BooleanField, DateTimeLocalField, IntegerField, StringField, TextAreaField

from app.core.clock import to_wall_clock
from app.core.i18n import _, _l
from app.events.events import sub_events
from app.events.models import Event
from app.registrations.money import is_paid_online
from app.registrations.products import addons, ticket_types
from app.registrations.schemas import AddonInput, TicketTypeInput
from app.web.forms import HALF, Checkboxes, Form, MoneyField, named
from app.web.organiser.resources import manage
from app.web.organiser.shared import EVENT


class SalesTimeField(DateTimeLocalField):
    """An instant, shown and typed on the event's wall clock."""

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, format="%Y-%m-%dT%H:%M", **options)
        self.zone: str = g.found["event"].top.timezone
        self.description = _("In %(zone)s time. Empty is no limit.", zone=self.zone.replace("_", " "))

    @property
    def is_untouched(self) -> bool:
        return self.raw_data == [self._stored()]

    def _stored(self) -> str:
        instant: Any = self.object_data
        return to_wall_clock(instant, self.zone).isoformat(timespec="minutes") if instant else ""

    def _value(self) -> str:
        return str(self.raw_data[0]) if self.raw_data else self._stored()


class AddonForm(Form):
    model = AddonInput

    name = StringField(_l("Name"))
    description = TextAreaField(_l("Description"), description=_l("Shown in the shop."))
    price_cents = MoneyField(
        _l("Price"), description=_l("0 is free. What was ordered keeps its price."), render_kw=HALF
    )
    stock = IntegerField(_l("Stock"), description=_l("The total, not what is left. Empty is no limit."), render_kw=HALF)
    sort_order = IntegerField(_l("Place in the shop"), description=_l("The lowest number comes first."), default=0)


class TicketTypeForm(AddonForm):
    model = TicketTypeInput

    sales_start = SalesTimeField(_l("On sale from"))
    sales_end = SalesTimeField(_l("On sale until"))
    valid_event_ids = Checkboxes(_l("Valid for"), description=_l("Tick none for a ticket that is valid everywhere."))
    requires_approval = BooleanField(
        _l("Needs approval"), description=_l("The places are held, and the buyer pays once you have approved.")
    )

    def __init__(self, **sources: Any) -> None:
        super().__init__(**sources)
        if days := _days_of(g.found["event"]):
            self.valid_event_ids.choices = named(days)
        else:
            del self["valid_event_ids"]

    def values(self) -> dict[str, object]:
        # The field cannot show seconds, nor which of the two 02:30s a clock change means.
        untouched = [field.name for field in self if isinstance(field, SalesTimeField) and field.is_untouched]
        return {name: value for name, value in super().values().items() if name not in untouched}


def _days_of(event: Event) -> list[Event]:
    """None for an event without sub-events, where there is nothing to choose."""
    children = sub_events(event.top)
    return [event.top, *children] if children else []


PAGES = [
    manage(
        ticket_types,
        f"{EVENT}/ticket-types",
        TicketTypeForm,
        adding=_l("Add a ticket type"),
        consequence=_l("This is only possible while nobody has it or waits for it."),
        context=lambda event: {
            "is_paid_online": is_paid_online(event),
            "day_names": {day.id: day.name for day in _days_of(event)},
        },
    ),
    manage(
        addons,
        f"{EVENT}/addons",
        AddonForm,
        adding=_l("Add an add-on"),
        consequence=_l("This is only possible while nobody has it or waits for it."),
    ),
]
