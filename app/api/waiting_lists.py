from app.api.door import EVENT, api
from app.api.portal import OWN_EVENT
from app.api.portal_replies import PortalShift
from app.core.actor import Actor
from app.core.permissions import Permission
from app.edge.gate import Access
from app.edge.lookups import PORTAL
from app.people.models import Person
from app.shifts.models import Shift
from app.shifts.waiting import lists
from app.shifts.waiting.models import WaitingEntry
from app.shifts.waiting.schemas import WaitingOutput, WaitingPerson
from app.shifts.waiting.turns import entries_on


class OwnWaiting(WaitingOutput):
    shift: PortalShift


@api.get(f"{EVENT}/shifts/<shift>/waiting-list", Permission.READ_ROTA)
def list_waiting(shift: Shift) -> list[WaitingPerson]:
    return [WaitingPerson.of(entry, position=position) for position, entry in enumerate(entries_on(shift), start=1)]


@api.delete(f"{EVENT}/shifts/<shift>/waiting-list/<waiting_entry>", Permission.ASSIGN)
def remove_waiting(actor: Actor, shift: Shift, waiting_entry: WaitingEntry) -> None:
    lists.leave(actor, waiting_entry.person, shift)


@api.get(f"{OWN_EVENT}/waiting-lists", Access.SIGNED_IN, lookups=PORTAL)
def list_own_waiting(person: Person) -> list[OwnWaiting]:
    return [
        OwnWaiting.of(entry, position=position, shift=PortalShift.of_shift(entry.shift))
        for entry, position in lists.waiting_for([person])[person.id]
    ]


@api.post(f"{OWN_EVENT}/shifts/<shift>/waiting-list", Access.SIGNED_IN, status=201, lookups=PORTAL)
def join_waiting_list(actor: Actor, person: Person, shift: Shift) -> WaitingOutput:
    """For a shift that the caller could claim if it had a place."""
    entry = lists.join(actor, person, shift)
    return WaitingOutput.of(entry, position=entries_on(shift).index(entry) + 1)


@api.delete(f"{OWN_EVENT}/shifts/<shift>/waiting-list", Access.SIGNED_IN, lookups=PORTAL)
def leave_waiting_list(actor: Actor, person: Person, shift: Shift) -> None:
    """This also declines a place that is on offer."""
    lists.leave(actor, person, shift)
