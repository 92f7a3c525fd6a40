"""Card readers. SumUp keeps the pairing; the rows here let the desk list them without asking. All are workflows."""

from collections.abc import Iterator
from contextlib import contextmanager

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import writing
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of, find, first_of, live
from app.organisations.models import Organisation
from app.payments.account import hold_account, sumup_of
from app.payments.models import PaymentReader, ReaderStatus
from app.payments.refusals import refusal_for
from app.payments.schemas import ReaderInput
from app.payments.sumup import Declined, Reader, SumUp, SumUpError


def readers_of(organisation_id: str) -> list[PaymentReader]:
    query = live(PaymentReader).filter_by(organisation_id=organisation_id)
    return all_of(query.order_by(PaymentReader.name, PaymentReader.id))


def get_reader(organisation: Organisation, reader_id: str) -> PaymentReader:
    return find(PaymentReader, reader_id, PaymentReader.organisation_id == organisation.id)


def pair(actor: Actor, organisation: Organisation, data: ReaderInput) -> PaymentReader:
    with _asking(actor, organisation.id) as sumup:
        try:
            paired = sumup.pair_reader(data.pairing_code.upper(), data.name)
        except Declined as refusal:
            if refusal.status not in (404, 409):
                raise
            text = _("SumUp does not know this code, or it has been used. A code lasts five minutes.")
            raise Invalid.field("pairing_code", text) from None
    with writing():
        hold_account(organisation.id)
        return _keep(actor, organisation, paired)


def refresh(actor: Actor, organisation: Organisation) -> None:
    """Also finds readers that were paired elsewhere, or whose pairing got no reply."""
    before = {reader.id for reader in readers_of(organisation.id)}
    with _asking(actor, organisation.id) as sumup:
        listed = sumup.readers()
    with writing():
        hold_account(organisation.id)
        gone = before - {_keep(actor, organisation, each).id for each in listed}
        for reader in readers_of(organisation.id):
            if reader.id in gone:
                audit.delete(actor, reader, "unpaired")


def unpair(actor: Actor, reader: PaymentReader) -> None:
    with _asking(actor, reader.organisation_id) as sumup:
        sumup.unpair_reader(reader.sumup_id)
    with writing():
        audit.delete(actor, reader, "unpaired")


@contextmanager
def _asking(actor: Actor, organisation_id: str) -> Iterator[SumUp]:
    actor.require(Permission.SET_UP_PAYMENTS, organisation_id)
    try:
        yield sumup_of(organisation_id)
    except SumUpError as error:
        raise refusal_for(error) from None


def _keep(actor: Actor, organisation: Organisation, theirs: Reader) -> PaymentReader:
    key = {"organisation_id": organisation.id, "sumup_id": theirs.id}
    status = next((each for each in ReaderStatus if each == theirs.status), ReaderStatus.UNKNOWN)
    values = {"name": theirs.name, "status": status, "serial_number": theirs.device.identifier}
    if reader := first_of(live(PaymentReader).filter_by(**key)):
        audit.update(actor, reader, values)
        return reader
    return audit.create(actor, PaymentReader(**key, **values), "paired")
