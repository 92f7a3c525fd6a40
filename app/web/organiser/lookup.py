"""Door staff's part: is this person on the crew?"""

from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.people.listing import find_by_name
from app.people.schemas import NameSearch
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("lookup", f"{EVENT}/find", ORGANISATION)


@pages.get("", Permission.FIND_PEOPLE)
def index(event: Event, query: NameSearch) -> ResponseReturnValue:
    return render_template("organiser/people/lookup.html", found=find_by_name(event, query.search), query=query)
