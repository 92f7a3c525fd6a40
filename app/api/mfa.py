from app.accounts import devices, mfa
from app.accounts.models import MfaMethod, TrustedDevice
from app.accounts.schemas import CodeInput, MfaEnabled, MfaStatus, SecondFactor, TotpSetup, TrustedDeviceOutput
from app.api.door import api
from app.core.actor import Actor
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import ACCOUNT


@api.get("/auth/mfa/status", Access.SIGNED_IN)
def show_mfa_status(actor: Actor) -> MfaStatus:
    return mfa.status_of(actor)


@api.post("/auth/mfa/setup/totp", Access.SIGNED_IN)
def begin_totp(actor: Actor) -> TotpSetup:
    return mfa.begin_totp(actor)


@api.post("/auth/mfa/setup/totp/confirm", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def confirm_totp(actor: Actor, body: CodeInput) -> MfaEnabled:
    """Ends the user's other logins."""
    return mfa.confirm(actor, MfaMethod.TOTP, body.code)


@api.post("/auth/mfa/setup/email", Access.SIGNED_IN, limits=limits.MAILED_CODE)
def begin_email_mfa(actor: Actor) -> None:
    mfa.begin_email(actor)


@api.post("/auth/mfa/setup/email/confirm", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def confirm_email_mfa(actor: Actor, body: CodeInput) -> MfaEnabled:
    """Ends the user's other logins."""
    return mfa.confirm(actor, MfaMethod.EMAIL, body.code)


@api.post("/auth/mfa/email/code", Access.SIGNED_IN, limits=limits.MAILED_CODE)
def mail_own_code(actor: Actor) -> None:
    """A code with which to turn MFA off or to renew the backup codes."""
    mfa.mail_own_code(actor)


@api.post("/auth/mfa/disable", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def disable_mfa(actor: Actor, body: SecondFactor) -> None:
    mfa.disable(actor, body)


@api.post("/auth/mfa/backup-codes", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def renew_backup_codes(actor: Actor, body: SecondFactor) -> MfaEnabled:
    """The earlier ones stop working."""
    return mfa.renew_backup_codes(actor, body)


@api.get("/auth/trusted-devices", Access.SIGNED_IN)
def list_trusted_devices(actor: Actor) -> list[TrustedDeviceOutput]:
    return TrustedDeviceOutput.each(devices.trusted_devices(actor))


@api.delete("/auth/trusted-devices/<trusted_device>", Access.SIGNED_IN, lookups=ACCOUNT)
def distrust_device(actor: Actor, trusted_device: TrustedDevice) -> None:
    devices.distrust(actor, trusted_device)


@api.delete("/auth/trusted-devices", Access.SIGNED_IN)
def distrust_all_devices(actor: Actor) -> None:
    devices.distrust(actor)
