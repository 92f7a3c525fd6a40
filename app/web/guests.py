"""The two ways to put new people on a list, for an organiser and for a partner."""

from typing import Literal

from wtforms import EmailField, StringField, TextAreaField

from app.core.actor import Actor
from app.core.i18n import _, _l, ngettext
from app.core.queries import Paging
from app.people.crowd_lists import guests
from app.people.crowd_lists.models import CrowdList
from app.people.crowd_lists.schemas import GuestInput, PastedNames
from app.web.forms import HALF, Form

_SOMEONE_ELSE = {"autocomplete": "off"}  # The browser would offer the typist's own details.


class Adding(Paging):
    how: Literal["one", "paste"] | None = None


class GuestForm(Form):
    model = GuestInput

    first_name = StringField(_l("First name"), render_kw=HALF | _SOMEONE_ELSE)
    last_name = StringField(_l("Last name"), render_kw=HALF | _SOMEONE_ELSE)
    email = EmailField(
        _l("E-mail address"), description=_l("Optional. Adding someone sends no mail."), render_kw=_SOMEONE_ELSE
    )

    def add(self, actor: Actor, crowd_list: CrowdList, *, by_partner: bool = False) -> str:
        person = guests.add_guest(actor, crowd_list, self.parse(GuestInput), by_partner=by_partner)
        return _("Added %(name)s.", name=person.full_name)


class PasteForm(Form):
    model = PastedNames

    names = TextAreaField(
        _l("Names"),
        description=_l("One person on each line, with or without an address. Rows from a spreadsheet work too."),
        render_kw={"rows": 7, "placeholder": _l("Ann Bos\nBob de Wit, bob@example.org"), "spellcheck": "false"},
    )

    def add(self, actor: Actor, crowd_list: CrowdList, *, by_partner: bool = False) -> str:
        result = guests.add_pasted(actor, crowd_list, self.parse(PastedNames), by_partner=by_partner)
        added = ngettext("Added %(num)s person.", "Added %(num)s people.", result.added)
        doubles = ngettext(
            "%(num)s was on the list already.", "%(num)s were on the list already.", result.already_on_it
        )
        return f"{added} {doubles}" if result.already_on_it else added


def form_for(query: Adding) -> GuestForm | PasteForm:
    return PasteForm() if query.how == "paste" else GuestForm()
