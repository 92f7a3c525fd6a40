"""The ways in which a payment or a refund is refused."""

from app.core.errors import Refused
from app.core.i18n import _, _l
from app.payments.sumup import Declined, SumUpError


class NotSetUp(Refused):
    code = "PAYMENTS_NOT_SET_UP"
    default_message = _l("Paying online or by card reader is not set up. It can be paid at the door.")


class NothingToPay(Refused):
    code = "NOTHING_TO_PAY"
    default_message = _l("There is nothing to pay just now.")


class NothingToRefund(Refused):
    code = "NOTHING_TO_REFUND"
    default_message = _l("There is nothing to refund.")


class RefundPending(Refused):
    code = "REFUND_PENDING"
    default_message = _l("An earlier refund is still being looked up at SumUp. Wait until its outcome is known.")


class RefundedMeanwhile(Refused):
    code = "REFUNDED_MEANWHILE"
    default_message = _l("Someone has just refunded some of this. See whether you still want to.")


class RefundFailed(Refused):
    code = "REFUND_FAILED"


class SumUpRefused(Refused):
    code = "SUMUP_REFUSED"


class ReaderOffline(Refused):
    code = "READER_OFFLINE"
    default_message = _l("The card reader is offline. Switch it on, or let them pay online.")


class ReaderBusy(Refused):
    code = "READER_BUSY"
    default_message = _l("The card reader is busy with another payment. Wait a minute, or let them pay online.")


class SumUpUnavailable(Refused):
    status, code = 503, "SUMUP_UNAVAILABLE"
    default_message = _l("The payment service cannot be reached just now. Try again in a moment.")


def refusal_for(error: SumUpError) -> Refused:
    """For an organiser, who may read SumUp's own words."""
    if not isinstance(error, Declined):
        return SumUpUnavailable()
    for known in (ReaderOffline, ReaderBusy):
        if error.kind == known.code:
            return known()
    if error.status == 401:
        return SumUpRefused(_("SumUp does not accept the API key. Check the payment settings."))
    return SumUpRefused(_("SumUp refused: %(reason)s", reason=error))
