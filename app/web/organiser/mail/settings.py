from flask import url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, StringField, TextAreaField, URLField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.mail.looks import chosen_look
from app.mail.models import MailKind
from app.messaging.mailroom.previews import sample_letter
from app.messaging.mailroom.schemas import MailSettingsInput
from app.messaging.mailroom.settings import change_settings, read_settings
from app.messaging.mailroom.templates import Template
from app.organisations.models import Organisation
from app.web.door import Pages, go_to
from app.web.forms import HALF, ColourField, Form
from app.web.mail_frames import framed
from app.web.organiser.mail.drafts import usable_part
from app.web.organiser.shared import ORG

pages = Pages("mail_settings", f"{ORG}/mail/settings", ORGANISATION)


class MailSettingsForm(Form):
    model = MailSettingsInput

    logo_url = URLField(
        _l("Address of a logo"), description=_l("Leave empty for the event’s logo, or else the organisation’s.")
    )
    primary_color = ColourField(_l("Main colour"), description=_l("The top edge and the button."), render_kw=HALF)
    secondary_color = ColourField(_l("Second colour"), description=_l("The mark beside a shift."), render_kw=HALF)
    footer_text = TextAreaField(
        _l("Footer"), description=_l("Below every mail, for example your address."), render_kw={"rows": 3}
    )
    reply_to_email = EmailField(
        _l("Address for replies"), description=_l("Without one, replies go to the address that Muster sends from.")
    )
    reply_to_name = StringField(_l("Name for replies"))


@pages.form("", Permission.MANAGE_MAIL)
def index(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = MailSettingsForm(obj=read_settings(org))
    if form.is_submitted():
        with form.catching():
            change_settings(actor, org, form.parse(MailSettingsInput))
            return go_to(url_for(".index"), _("Saved. New mail has this look."))
    return form.render("organiser/mail/settings.html")


@pages.form("/preview", Permission.MANAGE_MAIL, workflow=True)
def preview(actor: Actor, org: Organisation) -> ResponseReturnValue:
    look = chosen_look(org.id).model_copy(update=usable_part(MailSettingsForm(), MailSettingsInput).given())
    template = Template(org, MailKind.SHIFT_ASSIGNMENT)
    return framed(sample_letter(actor, template, template.words(), look))
