from app.accounts.models import User
from app.accounts.schemas import UserSummary
from app.api.door import ORG, api
from app.api.persons import PERSON, show_person
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.organisations.models import Organisation
from app.people import user_tags
from app.people.identity import reviewing
from app.people.identity.models import IdentityMatch
from app.people.identity.schemas import BulkConfirmation, LinkInput, MatchFilter, MatchIds, MatchOutput
from app.people.models import Person, TagAssignment
from app.people.schemas import NameSearch, PersonOutput, UserTagInput, UserTagOutput, UserTagsInput

MATCHES = f"{ORG}/identity-matches"
MATCH = f"{MATCHES}/<identity_match>"
TAGS = f"{ORG}/users/<user>/tags"


@api.get(MATCHES, Permission.READ)
def list_identity_matches(org: Organisation, query: MatchFilter) -> Page[MatchOutput]:
    """The pending ones, with high confidence first, unless `status` asks for others."""
    return reviewing.list_matches(org, query).converted(MatchOutput.each)


@api.get(f"{ORG}/persons/<any_person>/identity-match", Permission.READ)
def show_identity_match(any_person: Person) -> MatchOutput:
    """The surest pending match, or 404."""
    return MatchOutput.of(reviewing.pending_match_of(any_person))


@api.post(f"{MATCH}/confirm", Permission.MANAGE_PEOPLE)
def confirm_identity_match(actor: Actor, identity_match: IdentityMatch) -> MatchOutput:
    """Links the person, merges their tags with the account's, and dismisses their other pending matches."""
    return MatchOutput.of(reviewing.confirm(actor, identity_match))


@api.post(f"{MATCH}/dismiss", Permission.MANAGE_PEOPLE)
def dismiss_identity_match(actor: Actor, identity_match: IdentityMatch) -> MatchOutput:
    return MatchOutput.of(reviewing.dismiss(actor, identity_match))


@api.post(f"{MATCH}/revert", Permission.MANAGE_PEOPLE)
def revert_identity_match(actor: Actor, identity_match: IdentityMatch) -> MatchOutput:
    return MatchOutput.of(reviewing.revert(actor, identity_match))


@api.post(f"{MATCHES}/bulk-confirm", Permission.MANAGE_PEOPLE)
def confirm_identity_matches(actor: Actor, org: Organisation, body: MatchIds) -> BulkConfirmation:
    return reviewing.confirm_all(actor, org, body.match_ids)


@api.get(f"{ORG}/users", Permission.MANAGE_PEOPLE)
def list_linkable_users(org: Organisation, query: NameSearch) -> list[UserSummary]:
    """Up to 20 accounts that a person can be linked to: members, and those who are or were linked to a person."""
    return UserSummary.each(reviewing.linkable_accounts(org.id, query.search))


@api.post(f"{PERSON}/manual-link", Permission.MANAGE_PEOPLE)
def link_person(actor: Actor, person: Person, body: LinkInput) -> MatchOutput:
    return MatchOutput.of(reviewing.link_by_hand(actor, person, body.user_id))


@api.post(f"{PERSON}/unlink", Permission.MANAGE_PEOPLE)
def unlink_person(actor: Actor, person: Person) -> PersonOutput:
    """The person keeps their shifts, and takes back the tags that they brought."""
    return show_person(reviewing.unlink_person(actor, person))


@api.get(TAGS, Permission.READ)
def list_user_tags(org: Organisation, user: User) -> list[UserTagOutput]:
    """`user` is a member, or is linked to one of the organisation's people."""
    return UserTagOutput.each(user_tags.list_user_tags(org, user))


@api.post(TAGS, Permission.MANAGE_PEOPLE, status=201)
def give_user_tag(actor: Actor, org: Organisation, user: User, body: UserTagInput) -> tuple[UserTagOutput, int]:
    """200 if they hold it already from that source."""
    assignment, is_new = user_tags.give_user_tag(actor, org, user, body)
    return UserTagOutput.of(assignment), 201 if is_new else 200


@api.delete(f"{TAGS}/<user_tag>", Permission.MANAGE_PEOPLE)
def take_user_tag(actor: Actor, org: Organisation, user: User, user_tag: TagAssignment) -> None:
    user_tags.take_user_tag(actor, org, user, user_tag)


@api.put(f"{TAGS}/sync", Permission.MANAGE_PEOPLE)
def sync_user_tags(actor: Actor, org: Organisation, user: User, body: UserTagsInput) -> list[UserTagOutput]:
    """Replaces the tags of one source."""
    user_tags.sync_user_tags(actor, org, user, body)
    return list_user_tags(org, user)
