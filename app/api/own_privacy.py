"""What people do about their own data. The same routes stand in the portal, under a person's link and a buyer's."""

from app.api.door import api
from app.api.portal import OWN_EVENT
from app.api.self_service import OWN
from app.api.token_portal import PORTAL
from app.core.actor import Actor
from app.core.storage import Download
from app.edge import limits, lookups
from app.edge.gate import Access, Options, View
from app.edge.incoming import stranger
from app.people.models import ConsentRecord
from app.people.schemas import ConsentOutput
from app.privacy import consents, own, requests
from app.privacy.models import DataSubjectRequest
from app.privacy.own import Myself
from app.privacy.schemas import OwnPrivacy, OwnRequestInput, OwnRequestOutput

MAILED = "/public/data-subject-requests/<request_token>"
_BY_MAILED_LINK: Options = {"lookups": lookups.MAILED_REQUEST, "limits": limits.DATA_REQUEST}


def _serve(way: str, rule: str, access: Access, found_by: lookups.Lookups) -> None:
    def show_privacy(myself: Myself) -> OwnPrivacy:
        """Their consents, and the requests that were made this way."""
        return myself.overview

    def withdraw_consent(actor: Actor, myself: Myself, consent: ConsentRecord) -> ConsentOutput:
        return ConsentOutput.of(consents.withdraw(myself.acting(actor), consent))

    def raise_data_request(actor: Actor, myself: Myself, body: OwnRequestInput) -> tuple[OwnRequestOutput, int]:
        """Mails a link to follow it by. 200 if one of this type is open already."""
        request, is_new = myself.ask(actor, body)
        return OwnRequestOutput.of(request), 201 if is_new else 200

    def cancel_data_request(actor: Actor, myself: Myself, data_request: DataSubjectRequest) -> OwnRequestOutput:
        return OwnRequestOutput.of(myself.take_back(actor, data_request))

    def download_data(actor: Actor, myself: Myself, data_request: DataSubjectRequest) -> Download:
        """By a link, only for someone without an address. Others download it by the link that they are mailed."""
        return myself.download(actor, data_request)

    def named(view: View) -> View:
        view.__name__ = f"{view.__name__}_{way}"
        return view

    options: Options = {"lookups": found_by, "limits": limits.DATA_REQUEST}
    api.get(f"{rule}/privacy", access, lookups=found_by)(named(show_privacy))
    api.post(f"{rule}/consents/<consent>/withdraw", access, lookups=found_by)(named(withdraw_consent))
    api.route(("POST",), f"{rule}/data-subject-requests", access, options | {"status": 201})(named(raise_data_request))
    api.post(f"{rule}/data-subject-requests/<data_request>/cancel", access, **options)(named(cancel_data_request))
    api.get(f"{rule}/data-subject-requests/<data_request>/download", access, **options)(named(download_data))


_serve("in_portal", OWN_EVENT, Access.SIGNED_IN, lookups.PORTAL)
_serve("by_own_link", PORTAL, Access.PUBLIC, lookups.TOKEN_PORTAL)
_serve("as_buyer", OWN, Access.PUBLIC, lookups.SELF_SERVICE)


@api.get(MAILED, Access.PUBLIC, lookups=lookups.MAILED_REQUEST)
def show_mailed_data_request(data_request: DataSubjectRequest) -> OwnRequestOutput:
    return OwnRequestOutput.of(data_request)


@api.post(f"{MAILED}/confirm", Access.PUBLIC, **_BY_MAILED_LINK)
def confirm_mailed_data_request(data_request: DataSubjectRequest) -> OwnRequestOutput:
    """Proves that the owner of the address is asking."""
    own.confirm(stranger(), data_request)
    return OwnRequestOutput.of(data_request)


@api.post(f"{MAILED}/cancel", Access.PUBLIC, **_BY_MAILED_LINK)
def cancel_mailed_data_request(data_request: DataSubjectRequest) -> OwnRequestOutput:
    requests.cancel(stranger(), data_request)
    return OwnRequestOutput.of(data_request)


@api.get(f"{MAILED}/download", Access.PUBLIC, **_BY_MAILED_LINK)
def download_mailed_data_request(data_request: DataSubjectRequest) -> Download:
    return requests.download(stranger(), data_request)
