"""The mail about a request. The last one goes out before an erasure, which leaves no address to write to."""

from app.core.actor import Actor
from app.core.crypto import digest, new_token
from app.core.i18n import _, full_date, speaking
from app.core.permissions import Role
from app.core.settings import absolute_url
from app.mail.letters import Letter
from app.mail.looks import look_of
from app.mail.models import MailKind
from app.mail.sending import queue_mail
from app.organisations.members import list_members
from app.privacy.models import DataSubjectRequest, RequestStatus, RequestType


def standing_of(request: DataSubjectRequest) -> tuple[str, str]:
    """A heading and a sentence, for the mail and for the page that it leads to."""
    names = {"organisation": request.organisation.name}
    is_export = request.type is RequestType.EXPORT
    if request.is_open and not request.confirmed_at:
        wish = (
            _("Someone asked %(organisation)s for a copy of the data that belongs to this address.", **names)
            if is_export
            else _("Someone asked %(organisation)s to erase the data that belongs to this address.", **names)
        )
        return _("Was this you?"), wish
    if request.is_open:
        promise = _("%(organisation)s has until %(day)s to answer it.", day=full_date(request.due_date), **names)
        return _("Your request has arrived"), promise
    if request.status is RequestStatus.REJECTED:
        return _("Your request was refused"), request.rejection_reason or ""
    if request.is_erased:
        return _("Your data is erased"), _("%(organisation)s no longer has your name or your address here.", **names)
    if request.can_be_downloaded and request.download_until:
        return _("Your data is ready"), _("You can download it until %(day)s.", day=full_date(request.download_until))
    return _("This request is closed"), _("You can make a new one at any time.")


def tell_subject(actor: Actor, request: DataSubjectRequest) -> None:
    """With a new link, which replaces the one before."""
    request.token_hash = None
    if not request.email:
        return
    request.token_hash = digest(token := new_token())
    with speaking(request.language):
        subject, text = standing_of(request)
        letter = _letter(request, subject, text, _("Open the request"), f"/data-requests/{token}")
        if request.is_open and request.type is RequestType.ERASURE:
            letter.note = _("Keep this link. It shows when your data is erased, after which we cannot mail you.")
    queue_mail(
        actor,
        MailKind.DATA_REQUEST,
        letter,
        email=request.email,
        organisation_id=request.organisation_id,
        person_id=request.person_id,
    )


def tell_admins(actor: Actor, request: DataSubjectRequest) -> None:
    """It names nobody, because an admin's mailbox is out of an erasure's reach."""
    organisation = request.organisation
    for user in (member.user for member in list_members(organisation) if member.role is Role.ORG_ADMIN):
        with speaking(user.locale or organisation.locale):
            text = _("%(kind)s, to be answered by %(day)s.", kind=request.type.label, day=full_date(request.due_date))
            path = f"/o/{organisation.slug}/privacy/requests/{request.id}"
            letter = _letter(request, _("Someone has a request about their data"), text, _("Open the request"), path)
        queue_mail(actor, MailKind.DATA_REQUEST, letter, email=user.email, organisation_id=organisation.id)


def _letter(request: DataSubjectRequest, subject: str, text: str, button: str, path: str) -> Letter:
    sender = request.organisation
    link = absolute_url(path)
    return Letter(
        sender_name=sender.name, subject=subject, paragraphs=[text], button=button, url=link, look=look_of(sender)
    )
