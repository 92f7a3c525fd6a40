from flask import request

from app.accounts import logins, recovery, signing_in
from app.accounts.models import LinkPurpose, User
from app.accounts.schemas import (
    AddressInput,
    ChallengeAnswer,
    ChallengeToken,
    Credentials,
    MfaChallenge,
    PasswordReset,
    TokenInput,
)
from app.accounts.signing_in import SignedIn
from app.accounts.users import user_of
from app.api.devices import REFRESH_COOKIE, refreshed
from app.api.door import api, set_token_cookie
from app.core.actor import Actor
from app.core.db import writing
from app.door.replies import DeviceSession
from app.edge import limits
from app.edge.gate import Access, check_access
from app.edge.lookups import PUBLIC
from app.organisations import invitations
from app.organisations.members import memberships_of
from app.organisations.schemas import AcceptanceInput, OrganisationRole, SignedInUser
from app.people import linking
from app.people.schemas import ActivationInput


@api.post("/auth/login", Access.PUBLIC, workflow=True, limits=limits.SIGN_IN)
def sign_in(actor: Actor, body: Credentials) -> SignedInUser | MfaChallenge:
    """Sets the cookie `muster_token`, whose value also works as a bearer token.

    A user with MFA gets a challenge instead, unless `X-Device-Fingerprint` names a device that they trust.
    """
    return _outcome(signing_in.with_password(actor, body, request.headers.get("X-Device-Fingerprint")))


@api.post("/auth/sign-in-link", Access.PUBLIC, limits=limits.MAILED_LINK)
def ask_for_sign_in_link(body: AddressInput) -> None:
    """Always 200. If the address has an account, it gets a link that ends in a token."""
    recovery.ask_for_link(LinkPurpose.SIGN_IN, body.email)


@api.post("/auth/sign-in-link/verify", Access.PUBLIC, workflow=True, limits=limits.SPENT_LINK)
def sign_in_with_link(actor: Actor, body: TokenInput) -> SignedInUser | MfaChallenge:
    return _outcome(signing_in.with_link(actor, body.token))


@api.post("/auth/mfa/verify", Access.PUBLIC, workflow=True, limits=limits.CHALLENGE)
def answer_challenge(actor: Actor, body: ChallengeAnswer) -> SignedInUser:
    """The challenge dies after five wrong codes."""
    signed_in = signing_in.answer_challenge(actor, body)
    return _with_token(signed_in.user, signed_in.token)


@api.post("/auth/mfa/email/send", Access.PUBLIC, limits=limits.MAILED_CODE)
def mail_challenge_code(actor: Actor, body: ChallengeToken) -> None:
    """Once a minute at most."""
    signing_in.mail_challenge_code(actor, body.mfa_session_token)


@api.post("/auth/forgot-password", Access.PUBLIC, limits=limits.MAILED_LINK)
def ask_for_password_reset(body: AddressInput) -> None:
    """Always 200. If the address has an account, it gets a link that ends in a token."""
    recovery.ask_for_link(LinkPurpose.PASSWORD_RESET, body.email)


@api.post("/auth/reset-password", Access.PUBLIC, workflow=True, limits=limits.SPENT_LINK)
def reset_password(actor: Actor, body: PasswordReset) -> None:
    """Ends all the user's logins, and opens none."""
    recovery.reset_password(actor, body)


@api.post("/auth/logout", Access.SIGNED_IN)
def sign_out(actor: Actor) -> None:
    logins.sign_out(actor)
    set_token_cookie(None)


@api.get("/auth/me", Access.SIGNED_IN)
def show_me(actor: Actor) -> SignedInUser:
    return signed_in_user(user_of(actor))


@api.post("/auth/refresh", Access.PUBLIC, workflow=True)
def refresh_token(actor: Actor) -> SignedInUser | DeviceSession:
    """With the cookie `muster_refresh`, a device gets a new pair of tokens. Otherwise a user gets a new token.

    The old one stops working at once. A device that sends it again is revoked, unless that is a retry within a minute.
    """
    if REFRESH_COOKIE in request.cookies and not (actor.user_id and "Authorization" in request.headers):
        return refreshed(request.cookies[REFRESH_COOKIE])
    check_access(actor, Access.SIGNED_IN)
    with writing():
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


def _outcome(outcome: SignedIn | MfaChallenge) -> SignedInUser | MfaChallenge:
    return _with_token(outcome.user, outcome.token) if isinstance(outcome, SignedIn) else outcome


def _with_token(user: User, token: str) -> SignedInUser:
    set_token_cookie(token)
    return signed_in_user(user)


def signed_in_user(user: User) -> SignedInUser:
    roles = [OrganisationRole.of(member.organisation, role=member.role) for member in memberships_of(user.id)]
    return SignedInUser.of(user, organisations=roles)
