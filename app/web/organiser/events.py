from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, DateField, IntegerField, SelectField, StringField, TextAreaField

from app.core.actor import Actor
from app.core.grouping import grouped
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.settings import absolute_url
from app.edge.lookups import ORGANISATION
from app.events import events, lifecycle
from app.events.models import Event, EventType
from app.events.schemas import EventDeletion, EventInput, TransitionInput
from app.forms.forms import find_default_form, waiting_for_review
from app.forms.public import why_closed
from app.organisations.models import Organisation
from app.registrations.products import ticket_types
from app.sales.listing import count_needs
from app.shifts import overview
from app.web.door import Pages, go_back, go_to
from app.web.forms import HALF, ColourField, Form, HoursField, choices_of, zone_choices
from app.web.organiser.sales import shop_url
from app.web.organiser.shared import ORG, change_logo
from app.web.qr_codes import qr_image

pages = Pages("events", ORG, ORGANISATION)


class NewEventForm(Form):
    model = EventInput

    name = StringField(_l("Name"), render_kw={"autofocus": True})
    start_date = DateField(_l("First day"), render_kw=HALF)
    end_date = DateField(_l("Last day"), render_kw=HALF)
    timezone = SelectField(_l("Time zone"), choices=zone_choices, description=_l("All shift times are in this zone."))
    event_type = SelectField(
        _l("Kind"),
        choices=lambda: choices_of(EventType),
        description=_l("A festival or a series has sub-events that share one crew."),
    )


class EventForm(NewEventForm):
    name = StringField(_l("Name"))
    slug = StringField(_l("Short name in addresses"), description=_l("Changing it breaks links that you have shared."))
    description = TextAreaField(_l("Welcome text"), description=_l("Shown above the sign-up form and the ticket shop."))
    color = ColourField(_l("Colour"))
    crew_signup_open = BooleanField(
        _l("Crew can sign up"), description=_l("While registration is open, and during the show.")
    )
    handover_minutes = IntegerField(
        _l("Hand-over, in minutes"), description=_l("Someone's shifts may overlap by this much."), render_kw=HALF
    )
    min_rest_minutes = IntegerField(
        _l("Rest, in minutes"), description=_l("Between any two shifts of one person."), render_kw=HALF
    )
    max_hours_per_person = HoursField(_l("Most hours per person"), description=_l("Empty is no limit."), render_kw=HALF)
    max_consecutive_hours = HoursField(
        _l("Most hours in a row"), description=_l("Shifts that touch add up."), render_kw=HALF
    )
    cancel_cutoff_hours = HoursField(
        _l("Cancelling closes, in hours"), description=_l("Before the shift starts."), render_kw=HALF
    )
    offer_hours = IntegerField(
        _l("To take an offer, in hours"), description=_l("When a waiting list has a place."), render_kw=HALF
    )
    reminder_hours = HoursField(_l("Hours before a shift"), render_kw=HALF)


class DeletionForm(Form):
    model = EventDeletion

    confirmed_name = StringField(_l("Type the name of the event"), render_kw={"autocomplete": "off", "required": True})


@pages.get("", Permission.LIST_EVENTS)
def index(actor: Actor, org: Organisation) -> ResponseReturnValue:
    listed = events.list_events(actor, org)
    return render_template("organiser/events/index.html", events=listed, children=events.sub_events_by_parent(listed))


@pages.form("/events/new", Permission.PLAN)
def new(actor: Actor, org: Organisation) -> ResponseReturnValue:
    return _add(actor, org, NewEventForm(timezone=actor.timezone), _("New event"))


@pages.form("/events/<event>/sub-events/new", Permission.PLAN)
def new_sub_event(actor: Actor, org: Organisation, event: Event) -> ResponseReturnValue:
    form = NewEventForm(timezone=event.timezone, start_date=event.start_date, end_date=event.start_date)
    del form["event_type"]
    return _add(actor, org, form, _("New sub-event"), parent_event_id=event.id)


@pages.get("/events/<event>", Permission.SEE_EVENT)
def dashboard(actor: Actor, event: Event) -> ResponseReturnValue:
    if not actor.can(Permission.READ, event.organisation_id):
        leads = actor.can(Permission.READ_ROTA, event.organisation_id, event.part)
        return go_to(url_for("shifts.index" if leads else "door.index"))
    hours, signup_form = overview.coverage(event), find_default_form(event)
    return render_template(
        "organiser/events/dashboard.html",
        stats=overview.event_stats(event),
        days=grouped(hours, lambda hour: hour.starts.date()),
        peak=max((hour.needed for hour in hours), default=0),
        sub_events=events.sub_events(event),
        signup_url=_signup_url(event),
        signup_form=signup_form,
        signup_closed=signup_form and why_closed(signup_form),
        to_review=waiting_for_review(event),
        ticket_types=ticket_types.all(event),
        ticket_needs=count_needs(event),
        shop_url=shop_url(event),
    )


@pages.get("/events/<event>/sign-up.svg", Permission.READ)
def signup_code(event: Event) -> ResponseReturnValue:
    return qr_image(_signup_url(event))


@pages.get("/events/<event>/transition", Permission.PLAN)
def confirm_transition(query: TransitionInput) -> ResponseReturnValue:
    return render_template("organiser/events/transition.html", status=query.status)


@pages.post("/events/<event>/transition", Permission.PLAN)
def transition(actor: Actor, event: Event) -> ResponseReturnValue:
    lifecycle.transition(actor, event, TransitionInput.parse(request.form.to_dict()).status)
    return go_back(_("The status is now “%(status)s”.", status=event.status.label))


@pages.form("/events/<event>/settings", Permission.PLAN)
def settings(actor: Actor, event: Event) -> ResponseReturnValue:
    form = EventForm(obj=event)
    for name in (
        ("event_type", "crew_signup_open", "slug", "description", "color", "offer_hours") if event.parent else ()
    ):
        del form[name]  # These belong to the festival.
    if events.sub_events(event):
        form.event_type.choices = choices_of(kind for kind in EventType if kind is not EventType.EVENT)
    if form.is_submitted():
        with form.catching():
            events.update_event(actor, event, form.parse(EventInput), force=form.is_forced)
            return go_to(url_for(".settings"), _("Saved %(name)s.", name=event.name))
    return form.render("organiser/events/settings.html")


@pages.form("/events/<event>/logo", Permission.PLAN, takes_file=True)
def logo(actor: Actor, event: Event) -> ResponseReturnValue:
    return change_logo(lambda upload: events.set_event_logo(actor, event, upload), url_for(".settings"))


@pages.post("/events/<event>/logo/remove", Permission.PLAN)
def remove_logo(actor: Actor, event: Event) -> ResponseReturnValue:
    events.set_event_logo(actor, event, None)
    return go_back(_("The logo is removed."))


@pages.form("/events/<event>/delete", Permission.PLAN)
def delete(actor: Actor, event: Event) -> ResponseReturnValue:
    form = DeletionForm()
    if form.is_submitted():
        with form.catching():
            events.delete_event(actor, event, form.parse(EventDeletion))
            return go_to(url_for(".index"), _("Deleted %(name)s.", name=event.name))
    return form.render(
        "form.html",
        heading=_("Delete %(name)s?", name=event.name),
        intro=_("Its sub-events and shifts go too. People with shifts still to come are told by mail."),
        button=_("Delete"),
        is_destructive=True,
    )


def _add(actor: Actor, org: Organisation, form: NewEventForm, heading: str, **fixed: str) -> ResponseReturnValue:
    if form.is_submitted():
        with form.catching():
            event = events.create_event(actor, org, EventInput.parse(form.values() | fixed))
            return go_to(url_for(".dashboard", event=event.id))
    return form.render("form.html", heading=heading, button=_("Create the event"))


def _signup_url(event: Event) -> str:
    return absolute_url(url_for("public.sign_up", event=event.top.slug))
