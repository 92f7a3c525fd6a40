"""Starting, finding, pruning and deleting plans."""

from datetime import timedelta

from sqlalchemy import delete, select, update

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock, writing
from app.core.errors import InvalidTransition, Refused
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_chosen, all_of, find, first_of
from app.events.family import hold_plan
from app.events.models import Event
from app.events.sections import sections
from app.jobs.queue import job, queue_job, withdraw_jobs
from app.people.models import Person
from app.people.signals import merging
from app.planner.models import Plan, PlanStatus, Proposal, ProposalStatus
from app.planner.running import make_plan
from app.planner.schemas import PlanInput, ProposalIds

KEEP_PLANS = timedelta(days=30)


class AlreadyRunning(Refused):
    code = "PLAN_RUNNING"


def get_plan(event: Event, plan_id: str) -> Plan:
    return find(Plan, plan_id, Plan.event_id == event.id)


def list_plans(event: Event) -> list[Plan]:
    return all_of(select(Plan).filter_by(event_id=event.id).order_by(Plan.created_at.desc(), Plan.id))


def start_plan(actor: Actor, event: Event, data: PlanInput) -> Plan:
    actor.require(Permission.PLAN, event.organisation_id)
    hold_plan(event)
    lock(event)
    only = sections.all_chosen(event, data.section_ids)
    if running := first_of(select(Plan).filter_by(event_id=event.id, status=PlanStatus.RUNNING)):
        raise AlreadyRunning(_("A plan is being made already. Wait for it, or stop it."), plan_id=running.id)
    values = dict(data) | {"section_ids": [section.id for section in only]}
    plan = Plan(organisation_id=event.organisation_id, event=event, author_name=actor.name, **values)
    plan.status = PlanStatus.RUNNING
    audit.create(actor, plan)
    queue_job(make_plan, plan_id=plan.id)
    return plan


def set_dropped(actor: Actor, plan: Plan, data: ProposalIds, *, is_dropped: bool) -> None:
    """A dropped proposal is not applied, and later plans do not make it again."""
    actor.require(Permission.PLAN, plan.organisation_id)
    hold_plan(plan.event)
    if plan.status is not PlanStatus.READY:
        raise not_possible(plan)
    proposals = all_chosen("proposal_ids", Proposal, data.proposal_ids, Proposal.plan_id == plan.id)
    for proposal in proposals:
        if proposal.status in (ProposalStatus.PROPOSED, ProposalStatus.DROPPED):
            proposal.status = ProposalStatus.DROPPED if is_dropped else ProposalStatus.PROPOSED
    audit.record(actor, "proposals_dropped" if is_dropped else "proposals_restored", plan, count=len(proposals))


def delete_plan(actor: Actor, plan: Plan) -> None:
    """One that is running stops. The places that one gave stay, and can no longer be undone together."""
    actor.require(Permission.PLAN, plan.organisation_id)
    plan_id, event = plan.id, plan.event
    hold_plan(event)
    withdraw_jobs(make_plan, plan_id=plan_id)
    audit.delete(actor, get_plan(event, plan_id))


def not_possible(plan: Plan) -> InvalidTransition:
    message = _("That is not possible while the plan’s status is “%(status)s”.", status=plan.status.label)
    return InvalidTransition(message, current_status=plan.status)


@job("planner.forget_old_plans", every=timedelta(hours=1))
def forget_old_plans() -> None:
    with writing():
        db.session.execute(delete(Plan).where(Plan.updated_at < now() - KEEP_PLANS))


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    """Applying skips whichever of their proposals clash."""
    db.session.execute(update(Proposal).filter_by(person_id=other.id).values(person_id=kept.id))
