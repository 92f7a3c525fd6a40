"""The list, with its filters and the reader's choice of columns."""

from dataclasses import dataclass
from datetime import timedelta

from flask import redirect, render_template, request
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.settings import settings
from app.crew.columns import MOST_COLUMNS, USUAL, Table, columns_on_offer
from app.events.models import Event
from app.forms.filters import Filter, filter_registry, list_and_count_people
from app.organisations.models import Organisation
from app.people.identity.reviewing import count_pending
from app.people.listing import count_by_status
from app.people.schemas import Order, PersonFilter
from app.web.organiser.people.shared import pages
from app.web.templating import url_with

COLUMNS_COOKIE = "muster_people_columns"
COLUMNS_KEPT = timedelta(days=400)  # Browsers keep a cookie no longer.


@dataclass(frozen=True)
class Chip:
    label: str
    value: str
    url: str  # The list without this filter.


@pages.get("", Permission.READ)
def index(actor: Actor, org: Organisation, event: Event, query: PersonFilter) -> ResponseReturnValue:
    offered = columns_on_offer(actor, event)
    if "columns" in request.args:
        return _remember([column.key for column in offered if column.key in request.args.getlist("columns")])
    page, counts = list_and_count_people(actor, event, query)
    filters = grouped(filter_registry(actor, org, event.id), _source)
    [tags], selects = filters["tags"], {each.key: each for each in filters["entity_column"] if each.key != "status"}
    values = {key: _as_in_url(getattr(query, key)) for key in selects}
    return render_template(
        "organiser/people/index.html",
        page=page,
        query=query,
        table=Table(page.items, offered, request.cookies.get(COLUMNS_COOKIE, ":".join(USUAL)).split(":")),
        has_people=any(counts.values()) or any(count_by_status(event).values()),
        counts=counts,
        matches=count_pending(event),
        orders=Order,
        selects=selects,
        values=values,
        tags=tags,
        answer_filters=filters["form_field"],
        chips=[_chip(selects[key], value, **{key: None}) for key, value in values.items() if value]
        + _tag_chips(tags, query.tag_ids),
    )


def _remember(keys: list[str]) -> ResponseReturnValue:
    """For each event by itself, because each has its own questions."""
    response = redirect(url_with(columns=None), 303)
    response.set_cookie(
        COLUMNS_COOKIE,
        ":".join(["name", *keys[:MOST_COLUMNS]]),
        COLUMNS_KEPT,
        path=request.path,
        secure=settings().is_https,
        httponly=True,
        samesite="Lax",
    )
    return response


def _source(each: Filter) -> str:
    return each.source


def _as_in_url(value: str | bool | None) -> str | None:
    return str(value).lower() if isinstance(value, bool) else value


def _chip(known: Filter, value: str, **without: str | None) -> Chip:
    """A link may name something that is no longer on offer, such as a deactivated tag."""
    label = next((each.label for each in known.options or () if each.value == value), _("Other"))
    return Chip(known.label, label, url_with(**without))


def _tag_chips(tags: Filter, tag_ids: list[str]) -> list[Chip]:
    cleared = dict.fromkeys(["tag", *(f"tags[{tag_id}]" for tag_id in tag_ids)])
    return [
        _chip(tags, tag_id, **cleared, tags=",".join(each for each in tag_ids if each != tag_id)) for tag_id in tag_ids
    ]
