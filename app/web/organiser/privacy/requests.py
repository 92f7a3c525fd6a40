from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, DateField, EmailField, SelectField, TextAreaField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge import limits
from app.edge.lookups import ORGANISATION
from app.organisations.models import Organisation
from app.people.models import Person
from app.privacy import requests
from app.privacy.models import DataSubjectRequest, RequestStatus, RequestType
from app.privacy.schemas import CompletionInput, RefusalInput, RequestChanges, RequestFilter, RequestInput
from app.privacy.scope import scope_of
from app.web.door import Pages, go_to, go_to_page
from app.web.forms import Checkboxes, Form, choices, choices_of
from app.web.organiser.shared import ORG

pages = Pages("privacy_requests", f"{ORG}/privacy", ORGANISATION)
pages.blueprint.add_app_template_global(requests.count_open, "count_open_data_requests")
REQUEST = "/requests/<data_request>"


class RequestForm(Form):
    model = RequestInput

    email = EmailField(
        _l("E-mail address"),
        description=_l("It covers everyone at this address. For one person, start from their record."),
        render_kw={"required": True},
    )
    type = SelectField(_l("They ask for"), choices=lambda: choices_of(RequestType))
    due_date = DateField(_l("Answer by"), description=_l("By default a month from today."))
    note = TextAreaField(_l("Note"), description=_l("Such as how you know that it is them."))


class ChangesForm(Form):
    model = RequestChanges

    due_date = DateField(_l("Answer by"))
    note = TextAreaField(_l("Note"))


class CompletionForm(Form):
    model = CompletionInput

    leave_words = Checkboxes(
        _l("Leave in other text"),
        description=_l(
            "What you do not tick is taken out everywhere. Tick a name that is also a stage’s, for example."
        ),
    )
    identity_checked = BooleanField(_l("I have made sure in another way that it is them"))
    mail_link = BooleanField(_l("Mail them a link to the copy"))


class RefusalForm(Form):
    model = RefusalInput

    reason = TextAreaField(_l("Reason"), description=_l("If they asked by themselves, they will read this."))


@pages.get("", Permission.MANAGE_PRIVACY)
def index(actor: Actor, org: Organisation, query: RequestFilter) -> ResponseReturnValue:
    return render_template(
        "organiser/privacy/requests.html",
        page=requests.list_requests(actor, org, query),
        is_filtered=bool(query.given(without=("page", "per_page"))),
        statuses=RequestStatus,
        types=RequestType,
    )


@pages.form("/requests/new", Permission.MANAGE_PRIVACY)
def new(actor: Actor, org: Organisation) -> ResponseReturnValue:
    return _raise(actor, org, None)


@pages.form("/requests/new/<kept_person>", Permission.MANAGE_PRIVACY)
def new_for(actor: Actor, org: Organisation, kept_person: Person) -> ResponseReturnValue:
    return _raise(actor, org, kept_person)


@pages.form(REQUEST, Permission.MANAGE_PRIVACY, workflow=True)
def show(actor: Actor, data_request: DataSubjectRequest) -> ResponseReturnValue:
    form, erases = CompletionForm(), data_request.type is RequestType.ERASURE
    if data_request.confirmed_at:
        del form["identity_checked"]
    if erases or data_request.is_their_own or not data_request.email:
        del form["mail_link"]
    if form.is_submitted():
        with form.catching():
            requests.complete(actor, data_request, form.parse(CompletionInput))
            return go_to(_address_of(data_request), _("They are erased.") if erases else _("The copy is ready."))
    scope = scope_of(actor, data_request) if data_request.is_open else None
    words = scope.words if scope and (scope.mentions or scope.obstacles) else []
    form.leave_words.choices = choices((word, word) for word in words)
    return form.render("organiser/privacy/request.html", scope=scope)


@pages.form(f"{REQUEST}/edit", Permission.MANAGE_PRIVACY)
def edit(actor: Actor, data_request: DataSubjectRequest) -> ResponseReturnValue:
    form = ChangesForm(obj=data_request)
    if form.is_submitted():
        with form.catching():
            requests.update_request(actor, data_request, form.parse(RequestChanges))
            return go_to_page(_address_of(data_request), _("The request is saved."))
    return form.render("form.html", heading=_("Change the request"))


@pages.form(f"{REQUEST}/refuse", Permission.MANAGE_PRIVACY)
def refuse(actor: Actor, data_request: DataSubjectRequest) -> ResponseReturnValue:
    form = RefusalForm()
    if form.is_submitted():
        with form.catching():
            requests.refuse(actor, data_request, form.parse(RefusalInput))
            return go_to_page(_address_of(data_request), _("The request is refused."))
    return form.render("form.html", heading=_("Refuse the request"), button=_("Refuse"))


@pages.post(f"{REQUEST}/cancel", Permission.MANAGE_PRIVACY)
def cancel(actor: Actor, data_request: DataSubjectRequest) -> ResponseReturnValue:
    return go_to(_address_of(requests.cancel(actor, data_request)), _("The request is cancelled."))


@pages.post(f"{REQUEST}/mail-link", Permission.MANAGE_PRIVACY, limits=limits.RESENT_MAIL)
def mail_link(actor: Actor, data_request: DataSubjectRequest) -> ResponseReturnValue:
    requests.mail_link(actor, data_request)
    return go_to(_address_of(data_request), _("It is on its way to %(email)s.", email=data_request.email))


@pages.get(f"{REQUEST}/download", Permission.MANAGE_PRIVACY)
def download(actor: Actor, data_request: DataSubjectRequest) -> Download:
    return requests.download(actor, data_request, is_preview=True)


def _raise(actor: Actor, org: Organisation, person: Person | None) -> ResponseReturnValue:
    form = RequestForm()
    if person:
        del form["email"]
    if form.is_submitted():
        with form.catching():
            data = RequestInput.parse(form.values() | {"person_id": person and person.id})
            return go_to_page(_address_of(requests.raise_request(actor, org, data)), None)
    return form.render(
        "form.html",
        heading=_("A request from %(name)s", name=person.full_name) if person else _("New request"),
        intro=_("Nothing happens yet: you first see what it covers."),
        button=_("Continue"),
    )


def _address_of(request: DataSubjectRequest) -> str:
    return url_for(".show", data_request=request.id)
