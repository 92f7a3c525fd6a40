"""A form's settings, and copying or deleting it as a whole."""

from flask import url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, DateTimeLocalField, IntegerField, SelectField, StringField, TextAreaField

from app.core.actor import Actor
from app.core.clock import to_wall_clock
from app.core.i18n import LANGUAGES, _, _l
from app.core.permissions import Permission
from app.edge.lookups import FORM_PAGES
from app.forms import editing, forms
from app.forms.catalogue import form_templates
from app.forms.models import FormSchema, Purpose, SnapshotMode, SubmissionMode
from app.forms.schemas import FormInput, FormTemplateInput
from app.organisations.models import Organisation
from app.organisations.resources import crowd_types
from app.web.door import Pages, done, go_to
from app.web.forms import HALF, choices, choices_of, named
from app.web.organiser.forms.catalogue import TemplateForm
from app.web.organiser.forms.listing import event_choices
from app.web.organiser.forms.shared import FORM, TranslatedForm, builder_url, changing, confirm_by_name

pages = Pages("form_settings", FORM, FORM_PAGES)


class SettingsForm(TranslatedForm):
    model = FormInput
    translatable = ("name", "description", "confirmation_text")

    name = StringField(_l("Name"))
    description = TextAreaField(_l("Introduction"), description=_l("People read this above the first questions."))
    confirmation_text = TextAreaField(_l("Thank-you text"), description=_l("People read this once they have sent it."))
    locale = SelectField(_l("Language of the form"), choices=choices(LANGUAGES.items()))
    purpose = SelectField(_l("Purpose"), choices=lambda: choices_of(Purpose), render_kw=HALF)
    event_id = SelectField(_l("Event"), render_kw=HALF)
    crowd_type_id = SelectField(
        _l("Crowd type"),
        description=_l(
            "On a sign-up, what people become. Any other form is asked of everyone of this type, on their own page."
        ),
    )
    is_default = BooleanField(
        _l("Use it as the event’s sign-up page"),
        description=_l("It takes the place of the form that is there now, so publish it first."),
    )
    submission_deadline = DateTimeLocalField(_l("Deadline"), format="%Y-%m-%dT%H:%M", render_kw=HALF)
    submission_mode = SelectField(
        _l("It can be sent"),
        choices=lambda: choices_of(SubmissionMode),
        description=_l("With once, only one set of answers counts for each e-mail address."),
        render_kw=HALF,
    )
    section_level_submit = BooleanField(
        _l("Let people send each step by itself"), description=_l("For a form that is filled in over weeks.")
    )
    freeze_on_submit = BooleanField(
        _l("Freeze it once it has been sent"),
        description=_l("From the first answer on, no question and no sent answer can change."),
    )
    snapshot_mode = SelectField(
        _l("Keep a copy of the questions with each set of answers"), choices=lambda: choices_of(SnapshotMode)
    )
    consent_version = StringField(
        _l("Version of the consent text"),
        description=_l("Recorded with each consent. By default, the form’s version."),
        render_kw=HALF,
    )
    retention_days = IntegerField(
        _l("Days to keep the answers"),
        description=_l("Then they are erased for good, files too. Privacy shows what goes when."),
        render_kw=HALF,
    )


@pages.form("/settings", Permission.MANAGE_FORMS)
def index(actor: Actor, org: Organisation, form_schema: FormSchema) -> ResponseReturnValue:
    zone, stored = (
        (form_schema.event or actor).timezone,
        {name: getattr(form_schema, name) for name in FormInput.model_fields},
    )
    deadline = form_schema.submission_deadline and to_wall_clock(form_schema.submission_deadline, zone)
    form = SettingsForm(form_schema.locale, stored | {"submission_deadline": deadline})
    form.submission_deadline.description = _("In %(zone)s time.", zone=zone.replace("_", " "))
    form.event_id.choices = event_choices(actor, org)
    form.crowd_type_id.choices = named(
        dict.fromkeys(filter(None, [*crowd_types.all(org), form_schema.crowd_type])),
        blank=_("The usual one for volunteers") if form_schema.signs_up_crew else _("None"),
    )
    if form_schema.is_default or not form_schema.signs_up_crew:
        form.drop("is_default")
    if form.is_submitted():
        with changing(form, actor, form_schema):
            forms.update_form(actor, form_schema, form.parse(FormInput))
            return go_to(url_for(".index", form_schema=form_schema.id), _("The settings are saved."))
    return form.render("organiser/forms/settings.html", is_locked_out=editing.is_locked_against(actor, form_schema))


@pages.post("/duplicate", Permission.MANAGE_FORMS)
def duplicate(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    return go_to(builder_url(forms.duplicate_form(actor, form_schema)), _("This is the copy. It is not published yet."))


@pages.form("/save-as-template", Permission.MANAGE_FORMS)
def save_as_template(actor: Actor, org: Organisation, form_schema: FormSchema) -> ResponseReturnValue:
    form = TemplateForm(name=form_schema.name)
    if form.is_submitted():
        with form.catching():
            data = FormTemplateInput.parse(form.values() | {"form_schema_id": form_schema.id})
            message = _("New forms can now start from %(name)s.", name=form_templates.create(actor, org, data).name)
            return done(url_for("form_templates.index"), message)
    intro = _("The template gets this form’s steps, questions and settings as they are now, and none of its answers.")
    return form.render("form.html", heading=_("Save as a template"), intro=intro)


@pages.form("/delete", Permission.MANAGE_FORMS)
def delete(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    is_answered = forms.has_submissions(form_schema)
    with_answers = _("Its link stops working, and its answers and drafts go with it. People who signed up stay.")
    return confirm_by_name(
        actor,
        form_schema,
        form_schema.name,
        lambda confirmation: forms.delete_form(actor, form_schema, confirmation),
        guarded=is_answered,
        intro=with_answers if is_answered else _("Its link stops working. Nobody has answered it."),
        then=url_for("forms.of_event" if form_schema.event else "forms.index"),
    )
