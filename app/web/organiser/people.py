from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, DateField, EmailField, SelectField, StringField, TelField, TextAreaField

from app.core.actor import Actor
from app.core.i18n import _, _l, ngettext
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.events.sections import sections
from app.forms import registration
from app.forms.access import Viewer
from app.forms.filters import answer_filters, list_people
from app.organisations.models import Organisation
from app.organisations.resources import companies, crowd_types, person_tags
from app.people import approval, persons, signup, wishes
from app.people.consents import consents_of
from app.people.identity.reviewing import pending_matches
from app.people.listing import count_by_status
from app.people.models import Person, PersonStatus, SignupUpdate
from app.people.schemas import FromMemberInput, PersonFilter, PersonIds, PersonInput, RejectionInput
from app.people.tags import confirmed_tag_ids
from app.shifts import crew
from app.shifts.agenda import agenda_of
from app.web.door import Pages, done, go_back, go_to
from app.web.forms import HALF, Checkboxes, Form, choices, choices_of, named
from app.web.organiser.shared import EVENT, RejectionForm, confirm_deletion, tag_choices
from app.web.questions import PersonAnswersForm
from app.web.updates import described_updates

pages = Pages("people", f"{EVENT}/people", ORGANISATION)


class PersonForm(Form):
    model = PersonInput

    first_name = StringField(_l("First name"), render_kw=HALF)
    last_name = StringField(_l("Last name"), render_kw=HALF)
    email = EmailField(_l("E-mail address"))
    phone = TelField(_l("Phone"), render_kw=HALF)
    date_of_birth = DateField(_l("Date of birth"), render_kw=HALF)
    crowd_type_id = SelectField(_l("Crowd type"), render_kw=HALF)
    status = SelectField(
        _l("Status"), choices=lambda: choices_of(PersonStatus), default=PersonStatus.APPROVED, render_kw=HALF
    )
    company_id = SelectField(_l("Company"))
    tag_ids = Checkboxes(_l("Tags"))
    notes = TextAreaField(_l("Notes"), description=_l("Only organisers see these."))

    def __init__(self, organisation: Organisation, person: Person | None = None) -> None:
        super().__init__(obj=person, tag_ids=sorted(confirmed_tag_ids([person])[person.id]) if person else [])
        self.crowd_type_id.choices = named(crowd_types.for_crew(organisation))
        self.company_id.choices = named(companies.all(organisation), blank=_("None"))
        self.tag_ids.choices = tag_choices(organisation, self.tag_ids.data)


class NewPersonForm(PersonForm):
    invite = BooleanField(_l("Mail them a link to their portal"), description=_l("If they are approved."), default=True)


class FromMemberForm(Form):
    model = FromMemberInput

    user_id = SelectField(_l("Member"))
    crowd_type_id = SelectField(_l("Crowd type"))


@pages.get("", Permission.READ)
def index(actor: Actor, org: Organisation, event: Event, query: PersonFilter) -> ResponseReturnValue:
    page = list_people(actor, event, query)
    return render_template(
        "organiser/people/index.html",
        page=page,
        query=query,
        workloads=crew.workloads(page.items),
        counts=count_by_status(event),
        crowd_types=crowd_types.for_crew(org),
        tags=person_tags.all(org),
        sections=sections.for_signup(event),
        answer_filters=answer_filters(actor, org, event),
    )


@pages.form("/new", Permission.MANAGE_PEOPLE)
def new(actor: Actor, org: Organisation, event: Event) -> ResponseReturnValue:
    form = NewPersonForm(org)
    if form.is_submitted():
        with form.catching():
            person = persons.create_person(actor, event, form.parse(PersonInput))
            if form.invite.data:
                approval.invite_to_portal(actor, event, [person.id])
            return done(url_for(".index"), _("Added %(name)s.", name=person.full_name))
    return form.render("form.html", heading=_("Add a person"))


@pages.form("/from-member", Permission.MANAGE_PEOPLE)
def from_member(actor: Actor, org: Organisation, event: Event) -> ResponseReturnValue:
    form = FromMemberForm()
    form.user_id.choices = choices(
        (user.id, f"{user.full_name} ({user.email})") for user in persons.members_not_at(event)
    )
    form.crowd_type_id.choices = named(crowd_types.for_crew(org))
    if form.is_submitted():
        with form.catching():
            person = persons.create_from_member(actor, event, form.parse(FromMemberInput))
            return done(url_for(".index"), _("Added %(name)s.", name=person.full_name))
    return form.render("organiser/people/from_member.html")


@pages.post("/approve", Permission.MANAGE_PEOPLE)
def approve(actor: Actor, event: Event) -> ResponseReturnValue:
    count = approval.approve_all(actor, event, _picked())
    return go_back(ngettext("Approved %(num)s person.", "Approved %(num)s people.", count))


@pages.post("/invite", Permission.MANAGE_PEOPLE)
def invite(actor: Actor, event: Event) -> ResponseReturnValue:
    invited, skipped = approval.invite_to_portal(actor, event, _picked())
    message = ngettext("Mailed %(num)s portal link.", "Mailed %(num)s portal links.", invited)
    reason = _("Skipped %(count)s: not approved, no address, or an account already.", count=skipped)
    return go_back(f"{message} {reason}" if skipped else message)


@pages.get("/<person>", Permission.READ)
def show(actor: Actor, person: Person) -> ResponseReturnValue:
    viewer = Viewer.of(actor, person.organisation_id)
    return render_template(
        "organiser/people/show.html",
        match=pending_matches([person]).get(person.id),
        agenda=agenda_of(person),
        worker=crew.workloads([person])[person.id],
        availabilities=wishes.availabilities_of([person])[person.id],
        preferences=wishes.preferences_of([person])[person.id],
        updates=described_updates(person, viewer),
        answers=[each for each in registration.answers_of(person, viewer) if not each.question.person_key],
        consents=consents_of(person) if viewer.manages else [],
    )


@pages.form("/<person>/edit", Permission.MANAGE_PEOPLE)
def edit(actor: Actor, org: Organisation, person: Person) -> ResponseReturnValue:
    form = PersonForm(org, person)
    if form.is_submitted():
        with form.catching():
            persons.update_person(actor, person, form.parse(PersonInput))
            return _saved(person)
    return form.render("form.html", heading=person.full_name, delete_url=url_for(".delete", person=person.id))


@pages.form("/<person>/answers", Permission.MANAGE_PEOPLE, takes_file=True)
def answers(actor: Actor, person: Person) -> ResponseReturnValue:
    viewer = Viewer.of(actor, person.organisation_id)
    form = PersonAnswersForm(person, viewer)
    if form.is_submitted():
        with form.catching():
            registration.change_answers(actor, person, viewer, form.given())
            return _saved(person)
    return form.render("organiser/people/answers.html")


@pages.form("/<person>/reject", Permission.MANAGE_PEOPLE)
def reject(actor: Actor, person: Person) -> ResponseReturnValue:
    form = RejectionForm()
    if form.is_submitted():
        with form.catching():
            approval.set_status(actor, person, PersonStatus.REJECTED, form.parse(RejectionInput).reason)
            return done(url_for(".index"), _("Rejected %(name)s.", name=person.full_name))
    return form.render(
        "form.html",
        heading=_("Reject %(name)s?", name=person.full_name),
        intro=_("They are told by mail, and lose the shifts that are still to come."),
        button=_("Reject"),
        is_destructive=True,
    )


@pages.form("/<person>/delete", Permission.MANAGE_PEOPLE)
def delete(actor: Actor, person: Person) -> ResponseReturnValue:
    consequence = _(
        "They disappear from this event, with their answers and their portal. "
        "They get a mail only if they lose a shift."
    )
    return confirm_deletion(
        person.full_name,
        consequence,
        lambda force: persons.delete_person(actor, person, force=force),
        url_for(".index"),
    )


@pages.post("/<person>/updates/<update>/accept", Permission.MANAGE_PEOPLE)
def accept_update(actor: Actor, update: SignupUpdate) -> ResponseReturnValue:
    return _saved(signup.accept_update(actor, update))


@pages.post("/<person>/updates/<update>/split", Permission.MANAGE_PEOPLE)
def split_update(actor: Actor, update: SignupUpdate) -> ResponseReturnValue:
    return _saved(signup.split_update(actor, update))


@pages.post("/<person>/updates/<update>/discard", Permission.MANAGE_PEOPLE)
def discard_update(actor: Actor, update: SignupUpdate) -> ResponseReturnValue:
    signup.discard_update(actor, update)
    return go_back(_("The new answers were discarded."))


def _saved(person: Person) -> ResponseReturnValue:
    return go_to(url_for(".show", person=person.id), _("Saved %(name)s.", name=person.full_name))


def _picked() -> list[str]:
    return PersonIds.parse({"person_ids": request.form.getlist("ids")}).person_ids
