from app.accounts import logins
from app.accounts.models import User
from app.accounts.schemas import Credentials
from app.accounts.users import user_of
from app.api.door import api, set_token_cookie
from app.core.actor import Actor
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import PUBLIC
from app.organisations import invitations
from app.organisations.members import memberships_of
from app.organisations.schemas import AcceptanceInput, OrganisationRole, SignedInUser
from app.people import linking
from app.people.schemas import ActivationInput


@api.post("/auth/login", Access.PUBLIC, workflow=True, limits=limits.SIGN_IN)
def sign_in(actor: Actor, body: Credentials) -> SignedInUser:
    """Sets the cookie `muster_token`, whose value also works as a bearer token."""
    user, token = logins.sign_in(actor, body)
    return _with_token(user, token)


@api.post("/auth/logout", Access.SIGNED_IN)
def sign_out(actor: Actor) -> None:
    logins.sign_out(actor)
    set_token_cookie(None)


@api.get("/auth/me", Access.SIGNED_IN)
def show_me(actor: Actor) -> SignedInUser:
    return _described(user_of(actor))


@api.post("/auth/refresh", Access.SIGNED_IN)
def refresh_token(actor: Actor) -> SignedInUser:
    """Sets a new token. The old one stops working at once."""
    return _with_token(user_of(actor), logins.rotate_token(actor))


@api.post("/invitations/<token>/accept", Access.PUBLIC, workflow=True, lookups=PUBLIC)
def accept_invitation(actor: Actor, token: str, body: AcceptanceInput) -> SignedInUser:
    """Creates the account and signs it in. Someone who has an account must be signed in to it, and needs no body."""
    user = invitations.accept_invitation(actor, token, body)
    return _with_token(user, logins.open_login(actor, user))


@api.post("/portal/activate", Access.PUBLIC, workflow=True)
def activate_account(actor: Actor, body: ActivationInput) -> SignedInUser:
    """Takes the token from an approval mail. Someone who has an account must be signed in to it."""
    user = linking.activate(actor, body)
    return _with_token(user, logins.open_login(actor, user))


def _with_token(user: User, token: str) -> SignedInUser:
    set_token_cookie(token)
    return _described(user)


def _described(user: User) -> SignedInUser:
    roles = [OrganisationRole.of(member.organisation, role=member.role) for member in memberships_of(user.id)]
    return SignedInUser.of(user, organisations=roles)
