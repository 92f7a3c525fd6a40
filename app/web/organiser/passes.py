"""A person's pass, and a registration's tickets and receipt."""

from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge import limits
from app.edge.lookups import ORGANISATION
from app.passes import passes
from app.people.models import Person
from app.printing import letters
from app.printing.receipts import receipt_pdf
from app.printing.tickets import pass_pdf, ticket_of, tickets_pdf
from app.registrations.models import Registration
from app.web.door import Pages, go_to
from app.web.forms import Form
from app.web.organiser.shared import EVENT
from app.web.qr_codes import qr_data_url

pages = Pages("passes", EVENT, ORGANISATION)

PASS = "/people/<person>/pass"  # noqa: S105


class ReissueForm(Form):
    mail = BooleanField(_l("Mail the new pass"), default=True)


@pages.get(PASS, Permission.MANAGE_PEOPLE)
def show(person: Person) -> ResponseReturnValue:
    held = passes.pass_of(person)
    return render_template(
        "organiser/pass.html",
        ticket=ticket_of(person),
        issued_at=held.created_at,
        image=qr_data_url(held.secret),
        is_valid=passes.has_pass_to_show(person),
        reader=letters.reader_for(person),
    )


@pages.get(f"{PASS}.pdf", Permission.MANAGE_PEOPLE)
def pdf(person: Person) -> Download:
    return pass_pdf(person)


@pages.post(f"{PASS}/mail", Permission.MANAGE_PEOPLE, limits=limits.RESENT_MAIL)
def mail(actor: Actor, person: Person) -> ResponseReturnValue:
    reader = letters.mail_pass(actor, person)
    return go_to(url_for(".show", person=person.id), _("The pass is mailed to %(email)s.", email=reader.email))


@pages.form(f"{PASS}/reissue", Permission.MANAGE_PEOPLE, limits=limits.RESENT_MAIL)
def reissue(actor: Actor, person: Person) -> ResponseReturnValue:
    form = ReissueForm()
    if passes.has_pass_to_show(person) and (reader := letters.reader_for(person)):
        form.mail.description = _("It goes to %(email)s.", email=reader.email)
    else:
        del form.mail
    if form.is_submitted():
        with form.catching():
            passes.reissue(actor, person)
            if form.values().get("mail"):
                letters.mail_pass(actor, person)
            return go_to(url_for(".show", person=person.id), _("This is the new pass. The old one no longer works."))
    return form.render(
        "form.html",
        heading=_("Reissue the pass of %(name)s?", name=person.full_name),
        intro=_("The old one stops working, also where it was printed or mailed. Their own page shows the new one."),
        button=_("Reissue"),
        is_destructive=True,
    )


@pages.get("/attendees/<registration>/tickets.pdf", Permission.SELL)
def tickets(registration: Registration) -> Download:
    return tickets_pdf(registration)


@pages.get("/attendees/<registration>/receipt.pdf", Permission.SELL)
def receipt(registration: Registration) -> Download:
    return receipt_pdf(registration)
