"""The forms of an event or of the whole organisation, and starting a new one."""

from flask import render_template
from flask.typing import ResponseReturnValue
from wtforms import SelectChoice, SelectField, StringField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.inputs import Input
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.events import list_events, sub_events_by_parent
from app.events.models import Event
from app.forms import forms
from app.forms.catalogue import form_templates
from app.forms.models import Purpose
from app.forms.public import why_closed
from app.forms.schemas import FormFilter, NewFormInput
from app.organisations.models import Organisation
from app.web.door import Pages, go_to
from app.web.forms import Form, choices, choices_of
from app.web.organiser.forms.shared import builder_url
from app.web.organiser.shared import ORG

pages = Pages("forms", ORG, ORGANISATION)


class NewForm(Form):
    model = NewFormInput

    name = StringField(
        _l("Name"), description=_l("People see this above the questions."), render_kw={"autofocus": True}
    )
    purpose = SelectField(
        _l("Purpose"),
        choices=lambda: choices_of(Purpose),
        description=_l("A crew sign-up adds whoever sends it to the event’s people."),
    )
    event_id = SelectField(_l("Event"))
    template_id = SelectField(_l("Start from"))


class Start(Input):
    template: str | None = None


def event_choices(actor: Actor, org: Organisation) -> list[SelectChoice]:
    events = list_events(actor, org)
    children, pairs = sub_events_by_parent(events), [("", _("No event"))]
    for event in events:
        pairs += [(event.id, event.name), *((each.id, f"{event.name}: {each.name}") for each in children[event.id])]
    return choices(pairs)


@pages.get("/forms", Permission.READ)
def index(org: Organisation, query: FormFilter) -> ResponseReturnValue:
    return _list(org, query)


@pages.get("/events/<event>/forms", Permission.READ)
def of_event(org: Organisation, event: Event, query: FormFilter) -> ResponseReturnValue:
    return _list(org, query.model_copy(update={"event_id": event.id}))


@pages.form("/forms/new", Permission.MANAGE_FORMS)
def new(actor: Actor, org: Organisation, query: Start) -> ResponseReturnValue:
    template = form_templates.get(org, query.template) if query.template else None
    form = NewForm(purpose=template.purpose if template else Purpose.CUSTOM, template_id=query.template)
    form.event_id.choices = event_choices(actor, org)
    return _add(actor, org, form)


@pages.form("/events/<event>/forms/new", Permission.MANAGE_FORMS)
def new_of_event(actor: Actor, org: Organisation, event: Event) -> ResponseReturnValue:
    form = NewForm(purpose=Purpose.CUSTOM)
    del form["event_id"]
    return _add(actor, org, form, event_id=event.id)


def _list(org: Organisation, wanted: FormFilter) -> str:
    page = forms.list_forms(org, wanted)
    return render_template(
        "organiser/forms/index.html",
        page=page,
        is_filtered=bool(wanted.search or wanted.purpose),
        purposes=Purpose,
        why_closed=why_closed,
        questions=forms.count_fields(page.items),
        answers=forms.count_submissions(page.items),
        to_review=forms.count_to_review(page.items),
    )


def _add(actor: Actor, org: Organisation, form: NewForm, **fixed: str) -> ResponseReturnValue:
    if form.is_submitted():
        with form.catching():
            schema = forms.create_form(actor, org, NewFormInput.parse(form.values() | fixed))
            return go_to(builder_url(schema))
    return form.render("organiser/forms/new.html", templates=form_templates.all(org))
