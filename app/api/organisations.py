from app.api.door import ORG, api
from app.api.resources import serve
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.core.queries import Page, Paging
from app.core.storage import Upload
from app.edge.gate import Access
from app.organisations import api_keys, organisations
from app.organisations.activity import organisation_activity
from app.organisations.logos import set_organisation_logo
from app.organisations.models import ApiKey, Organisation
from app.organisations.resources import companies, crowd_types, person_tags
from app.organisations.schemas import (
    ActivityFilter,
    ActivityOutput,
    ApiKeyInput,
    ApiKeyOutput,
    CompanyOutput,
    CrowdTypeOutput,
    NewApiKey,
    OrganisationInput,
    OrganisationOutput,
    PersonTagOutput,
)


@api.get("/organisations", Access.SUPER_ADMIN)
def list_organisations(actor: Actor, query: Paging) -> Page[OrganisationOutput]:
    return organisations.list_organisations(actor, query).converted(OrganisationOutput.each)


@api.post("/organisations", Access.SUPER_ADMIN, status=201)
def create_organisation(actor: Actor, body: OrganisationInput) -> OrganisationOutput:
    """The caller becomes its admin."""
    return OrganisationOutput.of(organisations.create_organisation(actor, body))


@api.get(ORG, Permission.SEE_ORGANISATION)
def show_organisation(org: Organisation) -> OrganisationOutput:
    """`org` is the id or the slug, here and everywhere."""
    return OrganisationOutput.of(org)


@api.put(ORG, Permission.EDIT_ORGANISATION)
def update_organisation(actor: Actor, org: Organisation, body: Changes[OrganisationInput]) -> OrganisationOutput:
    return OrganisationOutput.of(organisations.update_organisation(actor, org, body))


@api.put(f"{ORG}/logo", Permission.EDIT_ORGANISATION)
def upload_organisation_logo(actor: Actor, org: Organisation, upload: Upload) -> OrganisationOutput:
    set_organisation_logo(actor, org, upload)
    return OrganisationOutput.of(org)


@api.delete(f"{ORG}/logo", Permission.EDIT_ORGANISATION)
def delete_organisation_logo(actor: Actor, org: Organisation) -> None:
    set_organisation_logo(actor, org, None)


@api.get(f"{ORG}/api-keys", Permission.MANAGE_KEYS)
def list_api_keys(org: Organisation) -> list[ApiKeyOutput]:
    return ApiKeyOutput.each(api_keys.list_keys(org))


@api.post(f"{ORG}/api-keys", Permission.MANAGE_KEYS, status=201)
def create_api_key(actor: Actor, org: Organisation, body: ApiKeyInput) -> NewApiKey:
    """Send `token` as `Authorization: Bearer`. A key cannot make another key."""
    key, token = api_keys.create_key(actor, org, body)
    return NewApiKey.of(key, token=token)


@api.delete(f"{ORG}/api-keys/<api_key>", Permission.MANAGE_KEYS)
def revoke_api_key(actor: Actor, api_key: ApiKey) -> None:
    api_keys.revoke_key(actor, api_key)


@api.get(f"{ORG}/activity-log", Permission.READ_ACTIVITY)
def list_activity(actor: Actor, org: Organisation, query: ActivityFilter) -> Page[ActivityOutput]:
    """The newest first."""
    return organisation_activity(actor, org, query)


serve(crowd_types, f"{ORG}/crowd-types", CrowdTypeOutput)
serve(companies, f"{ORG}/companies", CompanyOutput)
serve(person_tags, f"{ORG}/person-tags", PersonTagOutput)


@api.get(f"{ORG}/person-tag-categories", Permission.READ)
def list_person_tag_categories(org: Organisation) -> list[str]:
    return person_tags.categories(org)
