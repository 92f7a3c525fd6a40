from datetime import date
from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from app.accounts.models import MfaMethod
from app.accounts.passwords import is_common
from app.core.fields import Email, Language, Line, Name, NameOrBlank, Prose, Token, Zone, comparable_email
from app.core.i18n import _
from app.core.inputs import Input
from app.core.outputs import Instant, Output, TopLevelOutput
from app.core.permissions import PlatformRole


def _not_common(password: str) -> str:
    if is_common(password):
        raise ValueError(_("This is one of the most used passwords. Choose another."))
    return password


Password = Annotated[str, Field(min_length=1, max_length=200, json_schema_extra={"format": "password"})]
NewPassword = Annotated[Password, Field(min_length=8), AfterValidator(_not_common)]
Code = Annotated[Token, Field(max_length=40, coerce_numbers_to_str=True)]


class TypedAddress(Input):
    email: Annotated[Line, Field(min_length=1), AfterValidator(comparable_email)]


class Credentials(TypedAddress):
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


class NewPasswordInput(PasswordChoice):
    password: NewPassword


class PasswordChange(NewPasswordInput):
    current_password: Password


class TokenInput(Input):
    token: Token


class PasswordReset(NewPasswordInput, TokenInput):
    email: Email


class AddressInput(Input):
    email: Email


class NewAddress(Input):
    new_email: Email


class OwnNewAddress(NewAddress):
    password: Password


class ProfileInput(Input):
    first_name: Name
    last_name: NameOrBlank = ""
    locale: Language | None = Field(None, description="Null follows the browser.")
    timezone: Zone = "UTC"


class CodeInput(Input):
    code: Code


class SecondFactor(CodeInput):
    method: MfaMethod | None = Field(None, description="By default the user's own.")


class ChallengeToken(Input):
    mfa_session_token: Token


class ChallengeAnswer(ChallengeToken, SecondFactor):
    trust_device: bool = False
    device_fingerprint: Line | None = Field(None, description="A random value that the device keeps secret.")
    device_name: Name | None = None


class ImpersonationInput(Input):
    reason: Annotated[Prose, Field(min_length=5, max_length=500)]
    mfa_code: Code
    mfa_method: MfaMethod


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
    mfa_enabled: bool
    email_verified_at: Instant | None
    created_at: Instant


class LoginOutput(Output):
    id: str
    is_current: bool
    device: str
    address: str | None
    user_agent: str | None
    last_seen_at: Instant
    created_at: Instant


class MfaChallenge(TopLevelOutput):
    mfa_required: bool = True
    mfa_session_token: str
    methods: list[MfaMethod]
    preferred_method: MfaMethod
    expires_in: int


class TotpSetup(TopLevelOutput):
    secret: str
    qr_code_url: str = Field(description="A data: URL, so that the secret goes to no other service.")
    provisioning_uri: str


class MfaEnabled(TopLevelOutput):
    mfa_enabled: bool = True
    method: MfaMethod
    backup_codes: list[str] = Field(description="Shown only now.")


class MfaStatus(TopLevelOutput):
    mfa_enabled: bool
    method: MfaMethod | None
    confirmed_at: Instant | None
    backup_codes_remaining: int
    is_required: bool
    required_by: Instant | None = Field(description="From then on, an admin without MFA can only set it up.")


class TrustedDeviceOutput(Output):
    id: str
    device_name: str
    ip_address: str | None
    last_used_at: Instant
    expires_at: Instant
    created_at: Instant


class ImpersonationOutput(Output):
    id: str
    admin_id: str
    target_user_id: str
    reason: str
    mfa_method: MfaMethod
    started_at: Instant
    expires_at: Instant
    ended_at: Instant | None
    end_reason: str | None
    actions_count: int
