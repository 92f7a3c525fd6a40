from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import StringField, TextAreaField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.settings import settings
from app.edge import limits
from app.edge.incoming import is_htmx
from app.edge.lookups import ORGANISATION
from app.mail.models import OPENS_AN_ACCOUNT, MailKind, MailTemplate
from app.mail.wording import WORDINGS
from app.messaging.mailroom import previews, templates
from app.messaging.mailroom.schemas import DraftInput, LocaleChoice, TrialInput, WordsInput
from app.messaging.mailroom.templates import Template
from app.organisations.models import Organisation
from app.web.door import Pages, go_back, go_to
from app.web.forms import Form
from app.web.mail_frames import framed
from app.web.organiser.mail.drafts import usable_part
from app.web.organiser.shared import ORG

pages = Pages("mail_templates", f"{ORG}/mail/templates", ORGANISATION)


class WordsForm(Form):
    model = WordsInput

    subject = StringField(_l("Subject"))
    heading = StringField(_l("Heading"), description=_l("Leave empty to repeat the subject."))
    body_text = TextAreaField(
        _l("Text"), description=_l("An empty line starts a new paragraph."), render_kw={"rows": 7}
    )
    button_text = StringField(_l("Button"), description=_l("Muster adds the link."))

    def __init__(self, template: Template) -> None:
        super().__init__(obj=template.words())
        if not WORDINGS[template.kind].button_text:
            del self["button_text"]


@pages.get("", Permission.MANAGE_MAIL)
def index(org: Organisation) -> ResponseReturnValue:
    return render_template("organiser/mail/templates.html", templates=templates.list_templates(org), wordings=WORDINGS)


@pages.form("/<template_type>", Permission.MANAGE_MAIL)
def edit(actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice) -> ResponseReturnValue:
    template = Template(org, template_type, query.locale)
    form = WordsForm(template)
    if form.is_submitted():
        with form.catching():
            is_changed = templates.save_words(actor, template, form.parse(WordsInput))
            return _back_to(template, _("Saved. New mail has these words.") if is_changed else _("Nothing changed."))
    return form.render(
        "organiser/mail/editor.html",
        saved=templates.describe(template),
        wording=WORDINGS[template_type],
        locale=template.locale,
        versions=templates.list_versions(template),
        concerns_an_account=template_type in OPENS_AN_ACCOUNT,
    )


@pages.form("/<template_type>/preview", Permission.MANAGE_MAIL, workflow=True)
def preview(actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice) -> ResponseReturnValue:
    template = Template(org, template_type, query.locale)
    words = previews.drafted(template, usable_part(WordsForm(template), DraftInput))
    return framed(previews.sample_letter(actor, template, words), templates.warnings_about(template_type, words))


@pages.post("/<template_type>/test", Permission.MANAGE_MAIL, limits=limits.TEST_MAIL)
def send_test(actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice) -> ResponseReturnValue:
    """The page's script sends the words along as they are typed."""
    trial = TrialInput.parse(request.form.to_dict())
    previews.send_test(actor, Template(org, template_type, query.locale), trial)
    if settings().smtp_url:
        message = _("A test is on its way to %(email)s.", email=trial.email)
    else:
        message = _("No mail server is set, so the test for %(email)s is only in the log.", email=trial.email)
    return render_template("organiser/mail/_tested.html", message=message) if is_htmx() else go_back(message)


@pages.post("/<template_type>/reset", Permission.MANAGE_MAIL)
def reset(actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice) -> ResponseReturnValue:
    template = Template(org, template_type, query.locale)
    templates.reset(actor, template)
    return _back_to(template, _("Reset. Your words are still under Versions."))


@pages.post("/<template_type>/versions/<template_version>/restore", Permission.MANAGE_MAIL)
def restore(actor: Actor, org: Organisation, template_version: MailTemplate) -> ResponseReturnValue:
    template = templates.restore(actor, org, template_version)
    return _back_to(template, _("The words of version %(number)s are back.", number=template_version.version))


def _back_to(template: Template, message: str) -> ResponseReturnValue:
    return go_to(url_for(".edit", template_type=template.kind, locale=template.locale), message)
