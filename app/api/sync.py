"""For a device that must go on without a network."""

from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.door import downloading, log, uploading
from app.door.models import Scan
from app.door.replies import Chunk, ScanOutput, UploadResult
from app.door.schemas import BootstrapInput, DeltaInput, Resolution, ScanFilter, UploadInput
from app.edge.gate import Access
from app.events.models import Event


@api.post("/sync/bootstrap", Access.USER_KEY_OR_DEVICE, workflow=True)
def sync_bootstrap(actor: Actor, body: BootstrapInput) -> Chunk:
    """Everyone at the event, in chunks."""
    return downloading.download(actor, downloading.event_in(actor, body), body)


@api.post("/sync/delta", Access.USER_KEY_OR_DEVICE, workflow=True)
def sync_delta(actor: Actor, body: DeltaInput) -> Chunk:
    """Whoever changed since the checkpoint. It may repeat someone, and never misses anyone."""
    return downloading.download(actor, downloading.event_in(actor, body), body)


@api.post("/sync/upload", Access.USER_KEY_OR_DEVICE, workflow=True)
def sync_upload(actor: Actor, body: UploadInput) -> UploadResult:
    """Whatever its status, a mutation in `results` is stored, and the device may forget it."""
    return UploadResult(results=uploading.upload(actor, downloading.event_in(actor, body), body))


@api.get(f"{EVENT}/sync-mutations", Permission.MANAGE_DOOR)
def list_sync_mutations(event: Event, query: ScanFilter) -> Page[ScanOutput]:
    """The scans that were uploaded, newest first."""
    return log.list_scans(event, query, only_offline=True).converted(ScanOutput.each)


@api.post(f"{EVENT}/sync-mutations/<scan>/resolve", Permission.MANAGE_DOOR)
def resolve_sync_mutation(actor: Actor, scan: Scan, body: Resolution) -> ScanOutput:
    uploading.resolve(actor, scan, body)
    return ScanOutput.of(scan)
