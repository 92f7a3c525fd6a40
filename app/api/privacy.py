"""Requests about personal data, consents, legal holds and retention, for an organisation's admins."""

from app.api.door import ORG, api
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.core.queries import Page
from app.core.storage import Download
from app.edge import limits
from app.events.models import Event
from app.organisations.models import Organisation
from app.people.models import ConsentRecord
from app.privacy import consents, holds, requests, retention
from app.privacy.models import DataSubjectRequest, LegalHold
from app.privacy.schemas import (
    CompletionInput,
    ConsentFilter,
    DownloadOptions,
    HoldChanges,
    HoldInput,
    HoldOutput,
    ListedConsent,
    RefusalInput,
    RequestChanges,
    RequestFilter,
    RequestInput,
    RequestOutput,
    RetentionFilter,
    RetentionInput,
    RetentionRule,
    Scope,
)
from app.privacy.scope import scope_of

REQUESTS, HOLDS = f"{ORG}/data-subject-requests", f"{ORG}/legal-holds"
REQUEST, HOLD = f"{REQUESTS}/<data_request>", f"{HOLDS}/<legal_hold>"
ADMINS = Permission.MANAGE_PRIVACY


@api.get(REQUESTS, ADMINS)
def list_data_requests(actor: Actor, org: Organisation, query: RequestFilter) -> Page[RequestOutput]:
    """The open ones first, by due date."""
    return requests.list_requests(actor, org, query).converted(RequestOutput.each)


@api.post(REQUESTS, ADMINS, status=201)
def raise_data_request(actor: Actor, org: Organisation, body: RequestInput) -> RequestOutput:
    """Give `email` or `person_id`. It mails nobody, and changes nothing until it is completed."""
    return RequestOutput.of(requests.raise_request(actor, org, body))


@api.get(REQUEST, ADMINS)
def show_data_request(data_request: DataSubjectRequest) -> RequestOutput:
    return RequestOutput.of(data_request)


@api.put(REQUEST, ADMINS)
def update_data_request(actor: Actor, data_request: DataSubjectRequest, body: Changes[RequestChanges]) -> RequestOutput:
    return RequestOutput.of(requests.update_request(actor, data_request, body))


@api.get(f"{REQUEST}/preview", ADMINS)
def preview_data_request(actor: Actor, data_request: DataSubjectRequest) -> Scope:
    """What it covers as things stand, and what would keep it from being completed."""
    return scope_of(actor, data_request)


@api.post(f"{REQUEST}/complete", ADMINS, workflow=True)
def complete_data_request(actor: Actor, data_request: DataSubjectRequest, body: CompletionInput) -> RequestOutput:
    """An erasure cannot be undone. 422 `LEGAL_HOLD`, `NOT_CONFIRMED`, `LAST_ADMIN` or `CANNOT_ERASE`."""
    return RequestOutput.of(requests.complete(actor, data_request, body))


@api.post(f"{REQUEST}/reject", ADMINS)
def reject_data_request(actor: Actor, data_request: DataSubjectRequest, body: RefusalInput) -> RequestOutput:
    return RequestOutput.of(requests.refuse(actor, data_request, body))


@api.post(f"{REQUEST}/cancel", ADMINS)
def cancel_data_request(actor: Actor, data_request: DataSubjectRequest) -> RequestOutput:
    """For one that was raised by mistake. It mails nobody."""
    return RequestOutput.of(requests.cancel(actor, data_request))


@api.post(f"{REQUEST}/mail-link", ADMINS, limits=limits.RESENT_MAIL)
def mail_data_request_link(actor: Actor, data_request: DataSubjectRequest) -> RequestOutput:
    """Mails them a new link to a copy that is ready."""
    return RequestOutput.of(requests.mail_link(actor, data_request))


@api.get(f"{REQUEST}/download", ADMINS)
def download_data_request(actor: Actor, data_request: DataSubjectRequest, query: DownloadOptions) -> Download:
    """A zip file with `data.json` and their uploads, for 30 days after an export is completed."""
    return requests.download(actor, data_request, is_preview=query.preview)


@api.get(f"{ORG}/consents", ADMINS)
def list_consents(actor: Actor, org: Organisation, query: ConsentFilter) -> Page[ListedConsent]:
    """The newest first."""
    return consents.list_consents(actor, org, query)


@api.post(f"{ORG}/consents/<consent>/withdraw", ADMINS)
def withdraw_consent(actor: Actor, consent: ConsentRecord) -> ListedConsent:
    """It also takes the tick out of their answers."""
    return ListedConsent.of_record(consents.withdraw(actor, consent))


@api.get(HOLDS, ADMINS)
def list_legal_holds(org: Organisation) -> list[HoldOutput]:
    return [*map(HoldOutput.of_hold, holds.list_holds(org))]


@api.post(HOLDS, ADMINS, status=201)
def place_legal_hold(actor: Actor, org: Organisation, body: HoldInput) -> HoldOutput:
    """Give `person_id` or `event_id`."""
    return HoldOutput.of_hold(holds.place_hold(actor, org, body))


@api.get(HOLD, ADMINS)
def show_legal_hold(legal_hold: LegalHold) -> HoldOutput:
    return HoldOutput.of_hold(legal_hold)


@api.put(HOLD, ADMINS)
def update_legal_hold(actor: Actor, legal_hold: LegalHold, body: Changes[HoldChanges]) -> HoldOutput:
    return HoldOutput.of_hold(holds.update_hold(actor, legal_hold, body))


@api.delete(HOLD, ADMINS)
def lift_legal_hold(actor: Actor, legal_hold: LegalHold) -> None:
    holds.lift_hold(actor, legal_hold)


@api.get(f"{ORG}/retention", ADMINS)
def preview_retention(actor: Actor, org: Organisation, query: RetentionFilter) -> list[RetentionRule]:
    """Each top-level event, and each form with `retention_days`: what goes, and when."""
    return retention.preview(actor, org, query)


@api.put(f"{ORG}/retention/<retained_event>", ADMINS)
def set_event_retention(actor: Actor, retained_event: Event, body: RetentionInput) -> RetentionRule:
    """The same as `retention_days` on the event, but also for one that was deleted."""
    return retention.set_retention(actor, retained_event, body)
