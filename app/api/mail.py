from app.api.door import ORG, api, paging_of
from app.api.openapi import PageLinks, PageMeta
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.outputs import Output
from app.core.permissions import Permission
from app.edge import limits
from app.mail.letters import as_html, as_text
from app.mail.models import Mail, MailKind, MailTemplate
from app.messaging.mailroom import log, previews, resending, settings, templates
from app.messaging.mailroom.schemas import (
    DraftInput,
    LocaleChoice,
    LoggedMailOutput,
    LoggedMessageOutput,
    MailFilter,
    MailPreviewOutput,
    MailSettingsInput,
    MailSettingsOutput,
    MailTemplateOutput,
    TemplateVersionOutput,
    TrialInput,
    WordsInput,
)
from app.messaging.mailroom.templates import Template
from app.organisations.models import Organisation

SETTINGS = f"{ORG}/email-settings"
TEMPLATES = f"{ORG}/email-templates"
TEMPLATE = f"{TEMPLATES}/<template_type>"
LOG = f"{ORG}/email-logs"


class MailLogOutput(Output):
    """Unlike other lists, this one has its pages inside `data`."""

    data: list[LoggedMailOutput]
    links: PageLinks
    meta: PageMeta


@api.get(SETTINGS, Permission.MANAGE_MAIL)
def show_email_settings(org: Organisation) -> MailSettingsOutput:
    return settings.read_settings(org)


@api.put(SETTINGS, Permission.MANAGE_MAIL)
def update_email_settings(actor: Actor, org: Organisation, body: MailSettingsInput) -> MailSettingsOutput:
    """`null` brings a default back."""
    settings.change_settings(actor, org, body)
    return settings.read_settings(org)


@api.get(TEMPLATES, Permission.MANAGE_MAIL)
def list_email_templates(org: Organisation, query: LocaleChoice) -> list[MailTemplateOutput]:
    return templates.list_templates(org, query.locale)


@api.get(TEMPLATE, Permission.MANAGE_MAIL)
def show_email_template(org: Organisation, template_type: MailKind, query: LocaleChoice) -> MailTemplateOutput:
    return templates.describe(Template(org, template_type, query.locale))


@api.put(TEMPLATE, Permission.MANAGE_MAIL)
def update_email_template(
    actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice, body: Changes[WordsInput]
) -> MailTemplateOutput:
    """Saves a new version, unless the words are as they were."""
    template = Template(org, template_type, query.locale)
    templates.save_words(actor, template, body)
    return templates.describe(template)


@api.delete(TEMPLATE, Permission.MANAGE_MAIL)
def reset_email_template(actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice) -> None:
    """The versions stay, and can be restored."""
    templates.reset(actor, Template(org, template_type, query.locale))


@api.post(f"{TEMPLATE}/preview", Permission.MANAGE_MAIL, workflow=True)
def preview_email_template(
    actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice, body: DraftInput
) -> MailPreviewOutput:
    """With sample details. Nothing is saved."""
    template = Template(org, template_type, query.locale)
    words = previews.drafted(template, body)
    letter = previews.sample_letter(actor, template, words)
    warnings = templates.warnings_about(template_type, words)
    return MailPreviewOutput.of(letter, html=as_html(letter), text=as_text(letter), warnings=warnings)


@api.post(f"{TEMPLATE}/send-test", Permission.MANAGE_MAIL, limits=limits.TEST_MAIL)
def send_test_email(
    actor: Actor, org: Organisation, template_type: MailKind, query: LocaleChoice, body: TrialInput
) -> None:
    """With sample details, and a button that leads to the front page."""
    previews.send_test(actor, Template(org, template_type, query.locale), body)


@api.get(f"{TEMPLATE}/versions", Permission.MANAGE_MAIL)
def list_email_template_versions(
    org: Organisation, template_type: MailKind, query: LocaleChoice
) -> list[TemplateVersionOutput]:
    """The newest first."""
    return templates.list_versions(Template(org, template_type, query.locale))


@api.post(f"{TEMPLATE}/versions/<template_version>/restore", Permission.MANAGE_MAIL)
def restore_email_template(actor: Actor, org: Organisation, template_version: MailTemplate) -> MailTemplateOutput:
    """Its words become a new version."""
    return templates.describe(templates.restore(actor, org, template_version))


@api.get(LOG, Permission.MANAGE_MAIL)
def list_email_logs(actor: Actor, org: Organisation, query: MailFilter) -> MailLogOutput:
    """The newest first."""
    page = log.list_mail(actor, org, query)
    return MailLogOutput.model_validate({"data": page.items, **paging_of(page)})


@api.get(f"{LOG}/<email_log>", Permission.MANAGE_MAIL)
def show_email_log(email_log: Mail) -> LoggedMessageOutput:
    letter = log.letter_without_links(email_log)
    [entry] = log.entries_of([email_log])
    return LoggedMessageOutput.of(
        entry, html=as_html(letter, hides_links=True), text=as_text(letter), attachments=letter.attached
    )


@api.post(f"{LOG}/<email_log>/resend", Permission.MANAGE_MAIL, limits=limits.RESENT_MAIL)
def resend_email(actor: Actor, org: Organisation, email_log: Mail) -> LoggedMailOutput:
    """Returns what is now queued: the same message if it had failed, else a copy, or one with a new link."""
    return log.entries_of([resending.resend(actor, org, email_log)])[0]
