"""People as the API gives them, in a fixed number of queries."""

from app.people.identity.reviewing import pending_matches
from app.people.models import Person, TagSource
from app.people.schemas import PersonOutput
from app.people.tags import tags_of


def described(persons: list[Person]) -> list[PersonOutput]:
    tags, matches = tags_of(persons), pending_matches(persons)
    return [
        PersonOutput.of(
            person,
            user_account=person.user,
            tags=tags[person.id],
            tag_ids=sorted(tag.id for tag in tags[person.id] if tag.source is TagSource.ORGANISER_ASSIGNED),
            pending_identity_match=matches.get(person.id),
        )
        for person in persons
    ]
