from flask import Response, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, IntegerField

from app.core.actor import Actor
from app.core.i18n import _, _l, ngettext
from app.core.permissions import Permission
from app.core.queries import Paging, page_among
from app.edge.incoming import is_aimed_at
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.events.sections import sections
from app.planner import applying, explaining, plans
from app.planner.asking import stock_of
from app.planner.models import Plan, PlanStatus, ProposalStatus
from app.planner.schemas import Outcome, PlanInput, ProposalFilter, ProposalIds
from app.shifts.shifts import days_with_shifts
from app.web.door import Pages, go_back, go_to, go_to_page
from app.web.forms import HALF, Checkboxes, Form
from app.web.organiser.shared import EVENT, section_choices

pages = Pages("plans", f"{EVENT}/plans", ORGANISATION)


class PlanForm(Form):
    model = PlanInput

    assume_available = BooleanField(_l("Count volunteers who offered no times as always available"))
    listed_slots_only = BooleanField(
        _l("Only a shift’s own time slot counts"),
        description=_l("Otherwise someone is also available if their other slots cover the shift."),
    )
    time_limit_seconds = IntegerField(_l("Time limit, in seconds"), default=30, render_kw=HALF)
    section_ids = Checkboxes(_l("Only these sections"), description=_l("Tick none to fill them all."))


@pages.get("", Permission.READ)
def index(event: Event) -> ResponseReturnValue:
    return _overview(event, PlanForm())


@pages.post("", Permission.PLAN)
def start(actor: Actor, event: Event) -> ResponseReturnValue:
    form = PlanForm()
    with form.catching():
        return go_to(url_for(".show", plan=plans.start_plan(actor, event, form.parse(PlanInput)).id))
    return _overview(event, form)


@pages.get("/<plan>", Permission.READ)
def show(event: Event, plan: Plan, query: ProposalFilter) -> ResponseReturnValue:
    if is_aimed_at("progress") and plan.status is not PlanStatus.RUNNING:
        return Response(status=204, headers={"HX-Refresh": "true"})
    if plan.status in (PlanStatus.RUNNING, PlanStatus.FAILED):
        return render_template("organiser/plans/progress.html")
    return render_template(
        "organiser/plans/proposals.html",
        figures=explaining.figures_of(plan),
        gaps=explaining.gaps_of(plan),
        page=explaining.list_proposals(plan, query),
        days=days_with_shifts(event),
        sections=sections.in_family(event),
        statuses=ProposalStatus,
    )


@pages.get("/<plan>/left-open", Permission.READ)
def left_open(plan: Plan, query: Paging) -> ResponseReturnValue:
    gaps = explaining.gaps_of(plan)
    figures = explaining.figures_of(plan)
    return render_template("organiser/plans/left_open.html", figures=figures, gaps=gaps, page=page_among(gaps, query))


@pages.post("/<plan>/drop", Permission.PLAN)
def drop(actor: Actor, plan: Plan) -> ResponseReturnValue:
    plans.set_dropped(actor, plan, _picked(), is_dropped=True)
    return go_back()


@pages.post("/<plan>/restore", Permission.PLAN)
def restore(actor: Actor, plan: Plan) -> ResponseReturnValue:
    plans.set_dropped(actor, plan, _picked(), is_dropped=False)
    return go_back()


@pages.post("/<plan>/apply", Permission.PLAN, workflow=True)
def apply(actor: Actor, plan: Plan) -> ResponseReturnValue:
    outcome = applying.apply(actor, plan)
    return _conclusion(
        plan, outcome, ngettext("%(num)s place is filled.", "%(num)s places are filled.", outcome.applied)
    )


@pages.post("/<plan>/undo", Permission.PLAN, workflow=True)
def undo(actor: Actor, plan: Plan) -> ResponseReturnValue:
    outcome = applying.undo(actor, plan)
    message = ngettext("%(num)s place is open again.", "%(num)s places are open again.", outcome.applied)
    return _conclusion(plan, outcome, message)


@pages.post("/<plan>/delete", Permission.PLAN)
def delete(actor: Actor, plan: Plan) -> ResponseReturnValue:
    plans.delete_plan(actor, plan)
    return go_to_page(url_for(".index"), _("The plan is deleted."))


def _overview(event: Event, form: PlanForm) -> ResponseReturnValue:
    form.section_ids.choices = section_choices(event)
    return form.render("organiser/plans/index.html", plans=plans.list_plans(event), stock=stock_of(event))


def _picked() -> ProposalIds:
    return ProposalIds.parse({"proposal_ids": request.form.getlist("ids")})


def _conclusion(plan: Plan, outcome: Outcome, message: str) -> ResponseReturnValue:
    if not outcome.skipped:
        return go_to(url_for(".show", plan=plan.id), message)
    flash(message, "success")
    skipped = ngettext(
        "%(num)s proposal is skipped, because something has changed.",
        "%(num)s proposals are skipped, because something has changed.",
        outcome.skipped,
    )
    flash(skipped, "warning")
    return go_to(url_for(".show", plan=plan.id, status=ProposalStatus.SKIPPED))
