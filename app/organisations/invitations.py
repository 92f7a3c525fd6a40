"""Inviting someone to become a member."""

from app.accounts.letters import link_note
from app.accounts.links import LIFETIMES, issue_link, revoke_links, spend_link, subject_of_link
from app.accounts.models import LinkPurpose, User
from app.accounts.passwords import hash_password
from app.accounts.users import account_behind_link, acting_as, user_with_email
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock, writing
from app.core.errors import DeadLink, Invalid
from app.core.i18n import _, speaking
from app.core.permissions import Permission
from app.core.queries import all_of, find, first_of, live
from app.core.settings import absolute_url
from app.mail.composing import compose
from app.mail.letters import Letter
from app.mail.models import MailKind
from app.mail.sending import queue_mail
from app.organisations.members import find_member
from app.organisations.models import Invitation, Membership, Organisation
from app.organisations.organisations import require_writable
from app.organisations.schemas import AcceptanceInput, InvitationInput
from app.resources import added


def list_invitations(organisation: Organisation) -> list[Invitation]:
    return all_of(live(Invitation, Invitation.organisation_id == organisation.id).order_by(Invitation.email))


def get_invitation(organisation: Organisation, invitation_id: str) -> Invitation:
    return find(Invitation, invitation_id, Invitation.organisation_id == organisation.id)


def invite(actor: Actor, organisation: Organisation, data: InvitationInput) -> Invitation:
    """Mail an invitation. A second one to the same address replaces the first."""
    actor.require(Permission.INVITE, organisation.id)
    lock(organisation)
    user = user_with_email(data.email)
    if user and find_member(organisation.id, user.id):
        raise Invalid.field("email", _("This person is a member already."))
    earlier = live(Invitation, Invitation.organisation_id == organisation.id, Invitation.email == data.email)
    invitation = first_of(earlier) or Invitation(organisation=organisation, email=data.email)
    invitation.role, invitation.invited_by = data.role, actor.user_id
    invitation.expires_at = now() + LIFETIMES[LinkPurpose.INVITATION]
    audit.create(actor, invitation, "sent", email=data.email, role=data.role)
    with speaking(organisation.locale):
        letter = _letter(actor, invitation, issue_link(LinkPurpose.INVITATION, invitation.id))
    queue_mail(actor, MailKind.INVITATION, letter, email=data.email, organisation_id=organisation.id)
    return invitation


def resend_invitation(actor: Actor, invitation: Invitation) -> Invitation:
    return invite(actor, invitation.organisation, InvitationInput(email=invitation.email, role=invitation.role))


def revoke_invitation(actor: Actor, invitation: Invitation) -> None:
    actor.require(Permission.INVITE, invitation.organisation_id)
    revoke_links(LinkPurpose.INVITATION, invitation.id)
    audit.delete(actor, invitation, "revoked")


def invitation_behind(token: str) -> Invitation:
    return _still_open(subject_of_link(LinkPurpose.INVITATION, token))


def accept_invitation(actor: Actor, token: str, data: AcceptanceInput) -> User:
    invitation_behind(token)  # A dead link must not cost a password hash.
    password_hash = hash_password(data.password) if data.password else None
    with writing():
        invitation = _still_open(spend_link(LinkPurpose.INVITATION, token))
        user = account_behind_link(
            actor,
            invitation.email,
            password_hash=password_hash,
            first_name=data.first_name,
            last_name=data.last_name,
            timezone=invitation.inviter.timezone if invitation.inviter else "UTC",
        )
        if not find_member(invitation.organisation_id, user.id):
            member = Membership(organisation_id=invitation.organisation_id, user=user, role=invitation.role)
            audit.create(acting_as(actor, user), member, role=invitation.role)
            added.send(Membership, actor=acting_as(actor, user), row=member)
        db.session.delete(invitation)
    return user


def _still_open(invitation_id: str) -> Invitation:
    invitation = db.session.get(Invitation, invitation_id)
    if invitation is None or invitation.organisation.deleted_at:
        raise DeadLink
    require_writable(invitation.organisation)
    return invitation


def _letter(actor: Actor, invitation: Invitation, token: str) -> Letter:
    values = {"inviter_name": actor.name, "role": invitation.role.label}
    letter = compose(
        MailKind.INVITATION, invitation.organisation, values=values, url=absolute_url(f"/invitations/{token}")
    )
    letter.note = link_note(LinkPurpose.INVITATION)
    return letter
