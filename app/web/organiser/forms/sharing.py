"""Publishing a form, and its link."""

from typing import Literal

from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField

from app.core.actor import Actor
from app.core.errors import NotFound
from app.core.i18n import _, _l, ngettext
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.settings import absolute_url
from app.core.storage import Download
from app.edge.lookups import FORM_PAGES
from app.forms import forms
from app.forms.access import Viewer
from app.forms.models import FormSchema
from app.forms.public import why_closed
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import RotationInput
from app.web.door import Pages, done, go_to
from app.web.forms import Form, choices
from app.web.organiser.forms.shared import FORM
from app.web.qr_codes import qr_download, qr_image

pages = Pages("form_sharing", f"{FORM}/share", FORM_PAGES)


class RotationForm(Form):
    model = RotationInput

    grace_days = SelectField(
        _l("The old link"),
        choices=lambda: choices(
            (
                str(days),
                ngettext("Works for %(num)s more day", "Works for %(num)s more days", days)
                if days
                else _("Stops at once"),
            )
            for days in (0, 1, 7, 30, 90)
        ),
        default="7",
    )


class Saving(Input):
    download: Literal["png", "svg"] | None = None


@pages.get("", Permission.READ)
def index(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    form = Questionnaire(form_schema)
    return render_template(
        "organiser/forms/share.html",
        link=_link_to(form_schema),
        reason=why_closed(form_schema),
        is_empty=not form.questions,
        gaps=form.translation_gaps,
        viewer=Viewer.of(actor, form_schema.organisation_id),
    )


@pages.get("/qr", Permission.READ)
def code(form_schema: FormSchema, query: Saving) -> ResponseReturnValue | Download:
    link = _link_to(form_schema)
    if link is None:
        raise NotFound
    return qr_download(link, form_schema.slug, query.download) if query.download else qr_image(link)


@pages.post("/publish", Permission.MANAGE_FORMS)
def publish(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    forms.publish(actor, form_schema)
    return go_to(url_for(".index", form_schema=form_schema.id), _("The form is published."))


@pages.post("/unpublish", Permission.MANAGE_FORMS)
def unpublish(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    forms.publish(actor, form_schema, is_published=False)
    return go_to(url_for(".index", form_schema=form_schema.id), _("The form is no longer published."))


@pages.form("/new-link", Permission.MANAGE_FORMS)
def rotate(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    form = RotationForm()
    if form.is_submitted():
        with form.catching():
            forms.rotate_token(actor, form_schema, form.parse(RotationInput))
            return done(url_for(".index", form_schema=form_schema.id), _("The form has a new link."))
    intro = _("A printed QR code of the old link stops working with it. Any link before that one stops at once.")
    return form.render("form.html", heading=_("Replace the link"), intro=intro, button=_("Replace the link"))


def _link_to(schema: FormSchema) -> str | None:
    if schema.is_default and schema.event:
        return absolute_url(url_for("public.sign_up", event=schema.event.slug))
    return schema.public_form_url
