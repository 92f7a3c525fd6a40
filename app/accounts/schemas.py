from datetime import date
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from app.core.fields import Email, Line, Name, NameOrBlank
from app.core.i18n import _
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.permissions import PlatformRole

Password = Annotated[str, Field(min_length=1, max_length=200, json_schema_extra={"format": "password"})]
NewPassword = Annotated[Password, Field(min_length=8)]


class Credentials(Input):
    email: Annotated[Line, Field(min_length=1)]
    password: Password


class PasswordChoice(Input):
    """Someone who is signed in to the account already leaves both out."""

    password: NewPassword | None = None
    password_confirmation: str | None = Field(None, validate_default=True)

    @field_validator("password_confirmation")
    @classmethod
    def _matches(cls, confirmation: str | None, info: ValidationInfo) -> str | None:
        if info.data.get("password") not in (None, confirmation):
            raise ValueError(_("The two passwords differ."))
        return confirmation


class NewUserInput(Input):
    first_name: Name
    last_name: NameOrBlank = ""
    email: Email
    password: NewPassword


class UserSummary(Output):
    id: str
    first_name: str
    last_name: str
    full_name: str
    email: str


class UserOutput(UserSummary):
    date_of_birth: date | None
    timezone: str
    locale: str | None
    roles: list[PlatformRole]
    is_super_admin: bool
    email_verified_at: Instant | None
    created_at: Instant
