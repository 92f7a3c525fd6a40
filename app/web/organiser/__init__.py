"""Pages for a coordinator on a laptop."""

from app.web.organiser import (
    access,
    answers,
    assignments,
    events,
    forms,
    lookup,
    matches,
    members,
    organisation,
    people,
    search,
    set_up,
    shift_import,
    shifts,
    submissions,
    webhooks,
)

PAGES = [
    organisation.pages,
    members.pages,
    access.pages,
    lookup.pages,
    events.pages,
    people.pages,
    matches.pages,
    search.pages,
    shifts.pages,
    shift_import.pages,
    assignments.pages,
    answers.pages,
    submissions.pages,
    *forms.PAGES,
    webhooks.pages,
    *set_up.PAGES,
]
