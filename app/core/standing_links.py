"""Links that work until they are replaced or revoked, and that an organiser can copy again."""

from app.core.crypto import digest, encrypt, new_token
from app.core.errors import NotFound
from app.core.i18n import _l
from app.core.outputs import Output


class LinkNotFound(NotFound):
    code = "LINK_NOT_FOUND"
    default_message = _l("The link may have been replaced or withdrawn. Ask the organisers for a new one.")


class StandingLink(Output):
    token: str
    url: str


def new_stored_token() -> tuple[str, str]:
    """Its hash, to find it by, and its encrypted form, to show it again."""
    token = new_token()
    return digest(token), encrypt(token)
