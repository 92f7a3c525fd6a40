"""All that a buyer can download about their registration."""

from io import BytesIO

from app.core.outputs import Instant, Output
from app.core.storage import Download
from app.payments.finding import received_for
from app.payments.models import Method
from app.people.consents import consents_of
from app.people.schemas import ConsentOutput
from app.registrations.models import Registration
from app.registrations.self_service import OwnRegistration, own_view


class OwnPayment(Output):
    method: Method
    amount_cents: int
    refunded_cents: int
    transaction_code: str | None
    paid_at: Instant


class OwnData(Output):
    registration: OwnRegistration
    payments: list[OwnPayment]
    consents: list[ConsentOutput]


def own_data(registration: Registration) -> OwnData:
    consents = [record for ticket in registration.tickets for record in consents_of(ticket.person)]
    return OwnData(
        registration=own_view(registration),
        payments=OwnPayment.each(received_for(registration)),
        consents=ConsentOutput.each(consents),
    )


def own_data_file(registration: Registration) -> Download:
    content = BytesIO(own_data(registration).model_dump_json(indent=2).encode())
    return Download(f"registration-{registration.code}.json", "application/json", content)
