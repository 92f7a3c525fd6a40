from flask import render_template, url_for
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.queries import Paging
from app.edge.gate import Access
from app.edge.lookups import ADMIN
from app.mail.letters import letter_of
from app.mail.models import Mail
from app.mail.outbox import list_outbox
from app.organisations.organisations import create_organisation, list_organisations
from app.organisations.schemas import OrganisationInput
from app.web.door import Pages, done
from app.web.organiser.organisation import OrganisationForm

pages = Pages("admin", "/admin", ADMIN)


@pages.get("", Access.SUPER_ADMIN)
def organisations(actor: Actor, query: Paging) -> ResponseReturnValue:
    return render_template("admin/organisations.html", page=list_organisations(actor, query))


@pages.form("/organisations/new", Access.SUPER_ADMIN)
def new_organisation(actor: Actor) -> ResponseReturnValue:
    form = OrganisationForm()
    if form.is_submitted():
        with form.catching():
            organisation = create_organisation(actor, form.parse(OrganisationInput))
            return done(url_for("events.index", org=organisation.slug), _("Added %(name)s.", name=organisation.name))
    return form.render("form.html", heading=_("Add an organisation"))


@pages.get("/outbox", Access.SUPER_ADMIN)
def outbox(actor: Actor, query: Paging) -> ResponseReturnValue:
    return render_template("admin/outbox.html", page=list_outbox(actor, query))


@pages.get("/outbox/<mail>", Access.SUPER_ADMIN)
def outbox_mail(mail: Mail) -> ResponseReturnValue:
    return render_template("admin/mail.html", letter=letter_of(mail))
