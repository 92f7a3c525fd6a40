from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.events.models import Event
from app.planner import applying, explaining, plans
from app.planner.models import Plan
from app.planner.schemas import Outcome, PlanInput, PlanOutput, PlanSummary, ProposalIds

PLANS = f"{EVENT}/plans"


@api.get(PLANS, Permission.READ)
def list_plans(event: Event) -> list[PlanSummary]:
    """The newest first. A plan is kept for 30 days."""
    return PlanSummary.each(plans.list_plans(event))


@api.post(PLANS, Permission.PLAN, status=202)
def start_plan(actor: Actor, event: Event, body: PlanInput) -> PlanOutput:
    """Poll it until its `status` leaves `running`. It changes nothing until it is applied."""
    return explaining.whole(plans.start_plan(actor, event, body))


@api.get(f"{PLANS}/<plan>", Permission.READ)
def show_plan(plan: Plan) -> PlanOutput:
    return explaining.whole(plan)


@api.delete(f"{PLANS}/<plan>", Permission.PLAN)
def delete_plan(actor: Actor, plan: Plan) -> None:
    """This stops one that is running. The places that one gave stay."""
    plans.delete_plan(actor, plan)


@api.post(f"{PLANS}/<plan>/drop", Permission.PLAN)
def drop_proposals(actor: Actor, plan: Plan, body: ProposalIds) -> PlanOutput:
    """They are not applied, and later plans do not make them again."""
    plans.set_dropped(actor, plan, body, is_dropped=True)
    return explaining.whole(plan)


@api.post(f"{PLANS}/<plan>/restore", Permission.PLAN)
def restore_proposals(actor: Actor, plan: Plan, body: ProposalIds) -> PlanOutput:
    plans.set_dropped(actor, plan, body, is_dropped=False)
    return explaining.whole(plan)


@api.post(f"{PLANS}/<plan>/apply", Permission.PLAN, workflow=True)
def apply_plan(actor: Actor, plan: Plan) -> Outcome:
    """Each proposal is checked again as a claim would be. One that no longer fits is skipped, with its reason."""
    return applying.apply(actor, plan)


@api.post(f"{PLANS}/<plan>/undo", Permission.PLAN, workflow=True)
def undo_plan(actor: Actor, plan: Plan) -> Outcome:
    """Takes back the places that it gave, except on shifts that have started. It is then `ready` again."""
    return applying.undo(actor, plan)
