"""Pages for a coordinator on a laptop."""

from app.web.organiser import (
    access,
    assignments,
    events,
    forms,
    lookup,
    members,
    organisation,
    people,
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
    shifts.pages,
    shift_import.pages,
    assignments.pages,
    submissions.pages,
    *forms.PAGES,
    webhooks.pages,
    *set_up.PAGES,
]
