from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.organisations.models import Organisation
from app.search.finding import SearchInput, search
from app.web.door import Pages
from app.web.organiser.shared import ORG

pages = Pages("search", f"{ORG}/search", ORGANISATION)


@pages.get("", Permission.LIST_EVENTS)
def index(actor: Actor, org: Organisation, query: SearchInput) -> ResponseReturnValue:
    return render_template("organiser/search/index.html", hits=search(actor, org, query), query=query)
