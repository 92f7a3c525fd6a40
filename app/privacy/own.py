"""What people do about their own data: in the portal, by their link, and by the link of a request."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest
from app.core.errors import NotFound
from app.core.queries import all_of, find, first_of
from app.core.standing_links import LinkNotFound
from app.core.storage import Download
from app.people.models import ConsentRecord, Person
from app.people.schemas import ConsentOutput
from app.privacy import letters, requests
from app.privacy.holds import take_turn
from app.privacy.models import DataSubjectRequest, Origin
from app.privacy.schemas import OwnPrivacy, OwnRequestInput, OwnRequestOutput
from app.registrations.models import Registration


@dataclass(frozen=True)
class Myself:
    """Someone who is signed in, or who holds a person's link or a buyer's. Only the first has proved an address."""

    person: Person
    origin: Origin
    registration: Registration | None = None

    @property
    def consents(self) -> list[ConsentRecord]:
        return all_of(select(ConsentRecord).where(self._gave_consent).order_by(ConsentRecord.created_at))

    @property
    def _gave_consent(self) -> ColumnElement[bool]:
        """A buyer gave those of their companions too."""
        tickets = self.registration.tickets if self.registration else []
        return ConsentRecord.person_id.in_([self.person.id, *(ticket.person_id for ticket in tickets)])

    @property
    def requests(self) -> list[DataSubjectRequest]:
        theirs = select(DataSubjectRequest).filter_by(person_id=self.person.id, origin=self.origin, is_erased=False)
        return all_of(theirs.order_by(DataSubjectRequest.created_at.desc()))

    @property
    def overview(self) -> OwnPrivacy:
        return OwnPrivacy(consents=ConsentOutput.each(self.consents), requests=OwnRequestOutput.each(self.requests))

    def consent(self, consent_id: str) -> ConsentRecord:
        return find(ConsentRecord, consent_id, self._gave_consent)

    def acting(self, actor: Actor) -> Actor:
        """A link takes no notice of who is signed in on that browser."""
        return actor if self.origin is Origin.PORTAL else Actor(address=actor.address, user_agent=actor.user_agent)

    def request(self, request_id: str) -> DataSubjectRequest:
        return find(DataSubjectRequest, request_id, DataSubjectRequest.id.in_([each.id for each in self.requests]))

    def may_download(self, request: DataSubjectRequest) -> bool:
        """A copy covers other records at the address too, so a link's holder must go through that mailbox."""
        is_signed_in = self.origin is Origin.PORTAL and request.user_id == self.person.user_id
        return is_signed_in or not (request.email or self.person.user_id)

    def ask(self, actor: Actor, data: OwnRequestInput) -> tuple[DataSubjectRequest, bool]:
        """Also says whether it is new: asking twice makes one request."""
        (actor := self.acting(actor)).require_no_impersonation()
        person, is_signed_in = self.person, self.origin is Origin.PORTAL
        take_turn(person.organisation_id)
        if standing := next((each for each in self.requests if each.is_open and each.type is data.type), None):
            if not standing.confirmed_at:  # The first mail may be lost.
                letters.tell_subject(actor, standing)
            return standing, False
        email = actor.email if is_signed_in else person.email or (person.user.email if person.user else None)
        request = DataSubjectRequest(
            organisation=person.event.organisation,
            type=data.type,
            origin=self.origin,
            person=person,
            user_id=actor.user_id if is_signed_in else None,
            email=email,
            language=person.language,
            due_date=requests.due_date_in(person.event.timezone),
            confirmed_at=now() if is_signed_in or not email else None,
        )
        audit.create(actor, request, "raised")
        letters.tell_subject(actor, request)
        if request.confirmed_at:
            letters.tell_admins(actor, request)
        return request, True

    def take_back(self, actor: Actor, request: DataSubjectRequest) -> DataSubjectRequest:
        (actor := self.acting(actor)).require_no_impersonation()
        return requests.cancel(actor, request)

    def download(self, actor: Actor, request: DataSubjectRequest) -> Download:
        (actor := self.acting(actor)).require_no_impersonation()
        if not self.may_download(request):
            raise NotFound
        return requests.download(actor, request)


def request_with_token(token: str) -> DataSubjectRequest:
    request = first_of(select(DataSubjectRequest).filter_by(token_hash=digest(token)))
    if request is None or request.organisation.deleted_at:
        raise LinkNotFound
    return request


def confirm(actor: Actor, request: DataSubjectRequest) -> None:
    requests.hold_open(request)
    if not request.confirmed_at:
        audit.update(actor, request, {"confirmed_at": now()}, "confirmed")
        letters.tell_admins(actor, request)
