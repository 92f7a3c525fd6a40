from app.accounts import impersonation
from app.accounts.models import User
from app.accounts.schemas import ImpersonationInput
from app.admin import organisations, users
from app.admin.schemas import (
    AdminOrganisation,
    AdminOrganisationInput,
    AdminUser,
    AdminUserInput,
    ImpersonationStarted,
    ImpersonationStatus,
    ImpersonationStopped,
    JobOutput,
    OrganisationFilter,
    PlatformStats,
    UserFilter,
)
from app.admin.stats import platform_stats
from app.api.door import api
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.queries import Page, Paging
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import ADMIN
from app.jobs import failures
from app.jobs.models import Job
from app.organisations.activity import platform_activity
from app.organisations.models import Organisation
from app.organisations.schemas import ActivityFilter, ActivityOutput

ORGANISATION = "/admin/organisations/<organisation>"
USER = "/admin/users/<user>"


@api.get("/admin/organisations", Access.SUPER_ADMIN)
def admin_list_organisations(actor: Actor, query: OrganisationFilter) -> Page[AdminOrganisation]:
    return organisations.search_organisations(actor, query)


@api.get(ORGANISATION, Access.SUPER_ADMIN, lookups=ADMIN)
def admin_show_organisation(organisation: Organisation) -> AdminOrganisation:
    return organisations.described([organisation])[0]


@api.put(ORGANISATION, Access.SUPER_ADMIN, lookups=ADMIN)
def admin_update_organisation(
    actor: Actor, organisation: Organisation, body: Changes[AdminOrganisationInput]
) -> AdminOrganisation:
    """A suspended or cancelled organisation can be read but not changed, and its public pages close."""
    return admin_show_organisation(organisations.change_organisation(actor, organisation, body))


@api.delete(ORGANISATION, Access.SUPER_ADMIN, lookups=ADMIN)
def admin_delete_organisation(actor: Actor, organisation: Organisation) -> None:
    organisations.delete_organisation(actor, organisation)


@api.get("/admin/users", Access.SUPER_ADMIN)
def admin_list_users(actor: Actor, query: UserFilter) -> Page[AdminUser]:
    return users.search_users(actor, query)


@api.get(USER, Access.SUPER_ADMIN, lookups=ADMIN)
def admin_show_user(user: User) -> AdminUser:
    return users.described([user])[0]


@api.put(USER, Access.SUPER_ADMIN, lookups=ADMIN)
def admin_update_user(actor: Actor, user: User, body: Changes[AdminUserInput]) -> AdminUser:
    """A new address ends the user's logins, and the old one is told."""
    return admin_show_user(users.change_user(actor, user, body))


@api.delete(USER, Access.SUPER_ADMIN, lookups=ADMIN)
def admin_delete_user(actor: Actor, user: User) -> None:
    users.delete_user(actor, user)


@api.post(f"{USER}/reset-mfa", Access.SUPER_ADMIN, lookups=ADMIN)
def admin_reset_mfa(actor: Actor, user: User) -> AdminUser:
    users.reset_user_mfa(actor, user)
    return admin_show_user(user)


@api.get("/admin/stats", Access.SUPER_ADMIN)
def admin_show_stats(actor: Actor) -> PlatformStats:
    return platform_stats(actor)


@api.get("/admin/activity-log", Access.SUPER_ADMIN)
def admin_list_activity(actor: Actor, query: ActivityFilter) -> Page[ActivityOutput]:
    """For an organisation of which the caller is no admin, an entry lacks its subject's name and what changed."""
    return platform_activity(actor, query)


@api.get("/admin/failed-jobs", Access.SUPER_ADMIN)
def admin_list_failed_jobs(actor: Actor, query: Paging) -> Page[JobOutput]:
    return failures.failed_jobs(actor, query).converted(JobOutput.each)


@api.post("/admin/failed-jobs/<job>/retry", Access.SUPER_ADMIN, lookups=ADMIN)
def admin_retry_job(actor: Actor, job: Job) -> JobOutput:
    return JobOutput.of(failures.retry(actor, job))


@api.post("/admin/impersonate/<user>", Access.SUPER_ADMIN, lookups=ADMIN, workflow=True, limits=limits.PROOF)
def start_impersonation(actor: Actor, user: User, body: ImpersonationInput) -> ImpersonationStarted:
    """Then send `X-Impersonate-User` with the user's id. It ends after 60 idle minutes, or from another address."""
    return ImpersonationStarted.of(None, session=impersonation.start(actor, user, body), user=admin_show_user(user))


@api.post("/admin/stop-impersonation", Access.SIGNED_IN)
def stop_impersonation(actor: Actor) -> ImpersonationStopped:
    return ImpersonationStopped(user=admin_show_user(impersonation.stop(actor)))


@api.get("/admin/impersonate/status", Access.SUPER_ADMIN)
def show_impersonation_status(actor: Actor) -> ImpersonationStatus:
    session = impersonation.session_of(actor.user_id)
    return ImpersonationStatus.of(None, active=session is not None, session=session)


@api.post("/admin/impersonate/send-mfa-code", Access.SUPER_ADMIN, limits=limits.MAILED_CODE)
def mail_impersonation_code(actor: Actor) -> None:
    impersonation.mail_impersonation_code(actor)
