"""What the organiser's pages have in common: where they live, and how they ask before something goes."""

from collections.abc import Callable

from flask.typing import ResponseReturnValue
from wtforms import FileField, SelectChoice, TextAreaField

from app.core.i18n import _, _l, number
from app.core.storage import Upload
from app.edge.incoming import uploaded_file
from app.events.models import Event
from app.events.sections import sections
from app.organisations.models import Organisation
from app.organisations.resources import person_tags
from app.people.schemas import RejectionInput
from app.sheets.models import SheetImport
from app.sheets.schemas import ImportResult
from app.web.door import done
from app.web.forms import Form, choices

ORG = "/o/<org>"
EVENT = f"{ORG}/events/<event>"


class RejectionForm(Form):
    model = RejectionInput

    reason = TextAreaField(_l("Reason"), description=_l("They will read this."))


class LogoForm(Form):
    file = FileField(
        _l("Image"),
        description=_l("PNG, JPEG, GIF or WebP, up to 5 MB."),
        render_kw={"accept": "image/png,image/jpeg,image/gif,image/webp", "required": True},
    )


def confirm_deletion(name: str, consequence: str, delete: Callable[[bool], None], then: str) -> ResponseReturnValue:
    """Ask, naming what goes. `delete` is told whether to go ahead although people lose their place."""
    form = Form()
    if form.is_submitted():
        with form.catching():
            delete(form.is_forced)
            return done(then, _("Deleted %(name)s.", name=name))
    heading = _("Delete %(name)s?", name=name)
    return form.render("form.html", heading=heading, intro=consequence, button=_("Delete"), is_destructive=True)


def change_logo(store: Callable[[Upload], None], then: str) -> ResponseReturnValue:
    form = LogoForm()
    if form.is_submitted():
        with form.catching():
            store(uploaded_file())
            return done(then, _("The logo is saved."))
    return form.render("form.html", heading=_("Upload a logo"))


def tag_choices(organisation: Organisation, chosen: list[str] | None) -> list[SelectChoice]:
    """The active tags, and the deactivated ones that are ticked, which saving must not drop."""
    offered = {tag.id for tag in person_tags.all(organisation)} | set(chosen or ())
    return choices((key, name) for key, name in person_tags.names(organisation.id).items() if key in offered)


def section_choices(event: Event) -> list[SelectChoice]:
    return choices((section.id, section.name_within(event)) for section in sections.in_family(event))


def import_summary(result: SheetImport | ImportResult) -> str:
    counts = {name: number(getattr(result, name)) for name in ("created", "updated", "unchanged", "skipped")}
    return _("Imported: %(created)s new, %(updated)s changed, %(unchanged)s unchanged, %(skipped)s skipped.", **counts)
