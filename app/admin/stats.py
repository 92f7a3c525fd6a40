"""The platform in figures."""

from typing import Any

from sqlalchemy import Select, func, select

from app.accounts.models import User
from app.admin.organisations import EVENTS, PERSONS
from app.admin.schemas import PlatformStats
from app.core.actor import Actor
from app.core.db import db
from app.core.queries import count_of, live
from app.events.models import Event, EventStatus
from app.jobs.failures import job_counts
from app.organisations.models import BillingStatus, Organisation


def platform_stats(actor: Actor) -> PlatformStats:
    actor.require_platform_role()
    stands = Organisation.deleted_at.is_(None)
    in_one_that_stands = Event.organisation_id.in_(select(Organisation.id).where(stands))
    billing = dict.fromkeys(BillingStatus, 0) | _by_first_column(select(Organisation.billing_status).where(stands))
    statuses = EVENTS.with_only_columns(Event.status).where(in_one_that_stands)
    events = dict.fromkeys(EventStatus, 0) | _by_first_column(statuses)
    return PlatformStats.of(
        None,
        organisations={"total": sum(billing.values()), "by_billing_status": billing},
        events={"total": sum(events.values()), "by_status": events},
        users={"total": count_of(live(User)), "verified": count_of(live(User, User.email_verified_at.is_not(None)))},
        persons={"total": count_of(PERSONS.where(in_one_that_stands))},
        jobs=job_counts(),
    )


def _by_first_column(rows: Select[Any]) -> dict[Any, int]:
    query = rows.add_columns(func.count()).group_by(rows.selected_columns[0])
    return {row[0]: row[1] for row in db.session.execute(query)}
