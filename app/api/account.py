from app.accounts import addresses, logins, recovery, users
from app.accounts.models import Login
from app.accounts.schemas import LoginOutput, OwnNewAddress, PasswordChange, ProfileInput, TokenInput
from app.api.auth import signed_in_user
from app.api.door import api
from app.core.actor import Actor
from app.core.inputs import Changes
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import ACCOUNT
from app.organisations.schemas import SignedInUser


@api.put("/me", Access.SIGNED_IN)
def update_profile(actor: Actor, body: Changes[ProfileInput]) -> SignedInUser:
    return signed_in_user(users.update_profile(actor, body))


@api.post("/me/change-password", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def change_password(actor: Actor, body: PasswordChange) -> None:
    """Ends the user's other logins."""
    recovery.change_password(actor, body)


@api.post("/me/change-email", Access.SIGNED_IN, workflow=True, limits=limits.PROOF + limits.ACCOUNT_CHANGE)
def change_email(actor: Actor, body: OwnNewAddress) -> None:
    """Mails a link to the new address, whether or not another account has it."""
    addresses.ask_own_change(actor, body)


@api.post("/verify-email-change", Access.PUBLIC, limits=limits.SPENT_LINK)
def verify_email_change(actor: Actor, body: TokenInput) -> None:
    """Ends all the user's logins."""
    addresses.confirm_change(actor, body.token)


@api.get("/me/sessions", Access.SIGNED_IN)
def list_sessions(actor: Actor) -> list[LoginOutput]:
    return [LoginOutput.of(login, is_current=login.id == actor.login_id) for login in logins.logins_of(actor)]


@api.delete("/me/sessions/<login>", Access.SIGNED_IN, lookups=ACCOUNT)
def revoke_session(actor: Actor, login: Login) -> None:
    logins.revoke_login(actor, login)


@api.delete("/me/sessions", Access.SIGNED_IN)
def revoke_other_sessions(actor: Actor) -> None:
    logins.sign_out_elsewhere(actor)
