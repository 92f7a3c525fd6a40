"""A bulk action: first what it would do, then its progress, then what it did."""

from flask import request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Json

from app.core.actor import Actor
from app.core.i18n import _, ngettext, number
from app.core.inputs import Input
from app.core.permissions import Permission
from app.crew import bulk
from app.crew.actions import deed_for
from app.crew.schemas import BulkAction, BulkInput, Tally
from app.events.models import Event
from app.web.door import done, local_path
from app.web.organiser.people.shared import pages, posted_selection
from app.web.organiser.shared import RejectionForm

PER_REQUEST = 250  # So that no request takes long, and the page can show progress in between.


class Progress(Input):
    so_far: Json[Tally] | None = None


@pages.post("/bulk", Permission.MANAGE_PEOPLE, workflow=True)
def act(actor: Actor, event: Event) -> ResponseReturnValue:
    action, _colon, subject_id = request.form.get("action", "").partition(":")
    asked = posted_selection() | {"action": action, "person_tag_id": subject_id, "crowd_list_id": subject_id}
    form, question = RejectionForm(), BulkInput.parse(asked | {"expected": None})
    shown = {"action": question.action, "subject": deed_for(actor, event, question).subject}
    shown["back"] = back = local_path(request.form.get("back")) or url_for(".index")
    if "confirmed" in request.form:
        with form.catching():
            order, so_far = BulkInput.parse(asked | form.values()), Progress.parse(request.form.to_dict()).so_far
            tally = bulk.carry_out(actor, event, order, so_far=so_far, at_most=PER_REQUEST)
            if tally.left:
                return form.render("organiser/people/progress.html", tally=tally, **shown)
            return done(back, _outcome(order.action, shown["subject"], tally))
    tally, first_few = bulk.preview(actor, event, question)
    return form.render("organiser/people/bulk.html", tally=tally, first_few=first_few, **shown)


def _outcome(action: BulkAction, subject: str, tally: Tally) -> str:
    people = ngettext("%(amount)s person", "%(amount)s people", tally.done, amount=number(tally.done))
    sentences = [
        {
            BulkAction.APPROVE: _("Approved %(people)s.", people=people),
            BulkAction.REJECT: _("Rejected %(people)s.", people=people),
            BulkAction.INVITE: _("Invited %(people)s to the portal.", people=people),
            BulkAction.ADD_TAG: _("Gave %(people)s the tag “%(name)s”.", people=people, name=subject),
            BulkAction.REMOVE_TAG: _("Took the tag “%(name)s” from %(people)s.", people=people, name=subject),
            BulkAction.ADD_TO_LIST: _("Added %(people)s to “%(name)s”.", people=people, name=subject),
        }[action]
    ]
    if tally.mailed:
        text = ngettext(
            "%(amount)s mail is on its way.",
            "%(amount)s mails are on their way.",
            tally.mailed,
            amount=number(tally.mailed),
        )
        sentences.append(text)
    if tally.skipped:
        reasons = "; ".join(f"{reason.label} ({number(count)})" for reason, count in tally.skipped_because.items())
        sentences.append(_("Skipped %(count)s: %(reasons)s.", count=number(tally.skipped), reasons=reasons))
    return " ".join(sentences)
