"""The page of an artist or a supplier: their details, and the forms that are asked of them."""

from flask import flash, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import DateField, StringField, TelField

from app.core.i18n import _, _l
from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.edge.lookups import TOKEN_PORTAL
from app.forms import asked
from app.forms.asked import AskedForm
from app.forms.models import FormSubmission
from app.forms.translating import translated
from app.people.models import Person
from app.people.portal_tokens import OwnDetails
from app.web.door import Pages, go_to
from app.web.forms import HALF, Form
from app.web.public.forms import PublicForm, Visit
from app.web.qr_codes import own_pass_image

pages = Pages("token_portal", "/p/<portal_token>", TOKEN_PORTAL)


class DetailsForm(Form):
    model = OwnDetails

    first_name = StringField(_l("First name"), render_kw=HALF | {"autocomplete": "given-name"})
    last_name = StringField(_l("Last name"), render_kw=HALF | {"autocomplete": "family-name"})
    phone = TelField(_l("Phone"), render_kw={"autocomplete": "tel"})
    date_of_birth = DateField(_l("Date of birth"), render_kw={"autocomplete": "bday"})


class PortalVisit(Visit):
    """The public form's page, with the person's one draft instead of one for each browser."""

    def __init__(self, form: AskedForm, token: str) -> None:
        super().__init__(stranger(), form.schema, thanks=url_for(".home", portal_token=token), mailed_key=token)
        self.asked = form

    def _show(self) -> ResponseReturnValue:
        if not self.asked.is_open:
            return render_template("public/portal/answers.html", answers=asked.own_answers(self.asked))
        return self._render(PublicForm(asked.sheet_of(self.asked), None), self.mailed_key)

    def _draft_with(self, key: str) -> tuple[FormSubmission, bool]:
        return asked.begin(self.asked), False

    def _require_open(self, draft: FormSubmission) -> None:
        asked.require_open(self.asked)

    def _finish(self) -> ResponseReturnValue:
        own_words = translated(self.schema, "confirmation_text")
        flash(own_words or _("Thank you. Your answers have reached the organisers."), "success")
        return super()._finish()

    def _draw(self, name: str, **context: object) -> str:
        return render_template(f"public/portal/{name}.html", schema=self.schema, **context)


@pages.get("", Access.PUBLIC, limits=limits.PORTAL_LINK)
def home(person: Person) -> ResponseReturnValue:
    return render_template("public/portal/home.html", forms=asked.forms_asked_of(person), image=own_pass_image(person))


@pages.form("/details", Access.PUBLIC, limits=limits.PORTAL_LINK)
def details(person: Person, portal_token: str) -> ResponseReturnValue:
    form = DetailsForm(obj=person)
    if form.is_submitted():
        with form.catching():
            asked.correct_details(stranger(), person, form.parse(OwnDetails))
            return go_to(url_for(".home", portal_token=portal_token), _("Your details are saved."))
    return form.render("public/portal/details.html")


@pages.form("/forms/<asked_form>", Access.PUBLIC, workflow=True, takes_file=True, limits=limits.PORTAL_PAGE)
def form(asked_form: AskedForm, portal_token: str) -> ResponseReturnValue:
    return PortalVisit(asked_form, portal_token).reply()


@pages.post("/forms/<asked_form>/again", Access.PUBLIC, limits=limits.PORTAL_LINK)
def again(asked_form: AskedForm, portal_token: str) -> ResponseReturnValue:
    asked.begin(asked_form, again=True)
    return go_to(url_for(".form", portal_token=portal_token, asked_form=asked_form.schema.id))
