"""The page on which a partner fills their own places on a list."""

from flask import flash, request, url_for
from flask.typing import ResponseReturnValue

from app.core.i18n import _
from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.edge.lookups import PARTNER
from app.people.crowd_lists import partners
from app.people.crowd_lists.models import CrowdList
from app.people.crowd_lists.schemas import GuestInput
from app.people.models import Person
from app.web.door import Pages, go_to
from app.web.guests import Adding, GuestForm, form_for
from app.web.templating import here

pages = Pages("partner", "/l/<list_token>", PARTNER)


@pages.form("", Access.PUBLIC, limits=limits.PARTNER_LINK)
def index(crowd_list: CrowdList, query: Adding) -> ResponseReturnValue:
    """The buttons that remove someone belong to the form that adds, so that making room loses nothing typed."""
    form = form_for(query)
    is_typed = any(field.data for field in form)
    if "remove" in request.form:
        guest = partners.get_own_guest(crowd_list, request.form["remove"])
        partners.remove_guest(stranger(), crowd_list, guest)
        flash(_("Removed %(name)s.", name=guest.full_name), "success")
        if not is_typed:
            return go_to(here())
    elif form.is_submitted():
        with form.catching():
            return go_to(here(), form.add(stranger(), crowd_list, by_partner=True))
    guests = partners.own_guests(crowd_list, query)
    return form.render("public/partner/index.html", query=query, page=guests, is_typed=is_typed)


@pages.form("/people/<guest>", Access.PUBLIC, limits=limits.PARTNER_LINK)
def correct(crowd_list: CrowdList, list_token: str, guest: Person) -> ResponseReturnValue:
    form = GuestForm(obj=guest)
    form.email.description = ""
    if form.is_submitted():
        with form.catching():
            partners.correct_guest(stranger(), crowd_list, guest, form.parse(GuestInput))
            return go_to(url_for(".index", list_token=list_token), _("Saved %(name)s.", name=guest.full_name))
    return form.render("public/partner/correct.html")
