"""The mail that asks someone to work on a submission."""

from app.core.actor import Actor
from app.core.i18n import _, speaking
from app.core.settings import absolute_url
from app.forms.models import FormDelegation, FormSubmission
from app.forms.translating import translated
from app.mail.letters import Letter
from app.mail.looks import look_of
from app.mail.models import MailKind
from app.mail.sending import queue_mail


def address_behind(submission: FormSubmission) -> str | None:
    someone = submission.person or submission.user
    return someone.email if someone else submission.public_submitter_email


def send_request_for_changes(actor: Actor, submission: FormSubmission, key: str, notes: str | None) -> None:
    schema, email = submission.schema, address_behind(submission)
    if email is None:
        return
    with speaking(submission.submitted_in_locale):
        text = _("The organisers ask you to change your answers to “%(form)s”.", form=translated(schema, "name"))
        letter = Letter(
            sender_name=(schema.event or schema.organisation).name,
            subject=_("Please look at your answers again"),
            paragraphs=[text, *filter(None, [notes])],
            button=_("Change your answers"),
            url=absolute_url(f"/answers/{key}"),
            look=look_of(schema.organisation, schema.event),
        )
    name = submission.subject_name or submission.public_submitter_name or ""
    about = {"organisation_id": submission.organisation_id, "person_id": submission.person_id}
    queue_mail(actor, MailKind.CHANGES_REQUESTED, letter, email=email, name=name, **about)


def send_delegation(actor: Actor, delegation: FormDelegation) -> None:
    schema, user = delegation.submission.schema, delegation.delegate
    with speaking(user.locale or schema.organisation.locale):
        text = _("%(name)s asks you to take care of “%(form)s”.", name=actor.name, form=schema.name)
        letter = Letter(
            sender_name=schema.organisation.name,
            subject=_("A form for you: %(form)s", form=schema.name),
            paragraphs=[text, *filter(None, [delegation.message])],
            button=_("Open the form"),
            url=absolute_url(f"/o/{schema.organisation.slug}/submissions/{delegation.form_submission_id}"),
            look=look_of(schema.organisation),
        )
    queue_mail(
        actor,
        MailKind.FORM_DELEGATED,
        letter,
        email=user.email,
        name=user.full_name,
        organisation_id=schema.organisation_id,
    )
