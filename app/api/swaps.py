from pydantic import Field

from app.api.door import EVENT, api
from app.api.portal import OWN_EVENT
from app.api.portal_replies import PortalShift
from app.core.actor import Actor
from app.core.errors import Refused
from app.core.outputs import Output
from app.core.permissions import Permission
from app.core.queries import Page
from app.edge.gate import Access
from app.edge.lookups import PORTAL
from app.events.models import Event
from app.people.models import Person
from app.shifts.models import ShiftAssignment
from app.shifts.schemas import Reason
from app.shifts.swaps import finding, swapping
from app.shifts.swaps.models import Swap
from app.shifts.swaps.schemas import SwapFilter, SwapInput, SwapOutput, SwapSummary, TakingInput

OWN_SWAP = f"{OWN_EVENT}/swaps/<swap>"


class OwnSwap(SwapSummary):
    shift: PortalShift
    shift_in_return: PortalShift | None
    reason: Reason | None = Field(description="Of an offer to anyone: why the caller cannot take it.")


class OwnSwaps(Output):
    own: list[OwnSwap] = Field(description="Under way, with the caller as giver or taker.")
    on_offer: list[OwnSwap] = Field(description="Offered by others, to anyone.")


@api.get(f"{EVENT}/swaps", Permission.READ_ROTA)
def list_swaps(actor: Actor, event: Event, query: SwapFilter) -> Page[SwapOutput]:
    return finding.list_swaps(actor, event, query).converted(SwapOutput.each)


@api.post(f"{EVENT}/swaps/<swap>/approve", Permission.ASSIGN)
def approve_swap(actor: Actor, swap: Swap) -> SwapOutput:
    return SwapOutput.of(swapping.approve(actor, swap))


@api.post(f"{EVENT}/swaps/<swap>/reject", Permission.ASSIGN)
def reject_swap(actor: Actor, swap: Swap) -> SwapOutput:
    return SwapOutput.of(swapping.reject(actor, swap))


@api.get(f"{OWN_EVENT}/swaps", Access.SIGNED_IN, lookups=PORTAL)
def list_own_swaps(person: Person) -> OwnSwaps:
    on_offer = [_own(each.swap, each.refusal) for each in finding.on_offer_to(person)]
    return OwnSwaps(own=[_own(swap) for swap in finding.swaps_of([person])], on_offer=on_offer)


@api.post(f"{OWN_EVENT}/assignments/<assignment>/offer", Access.SIGNED_IN, status=201, lookups=PORTAL)
def offer_own_shift(actor: Actor, assignment: ShiftAssignment, body: SwapInput) -> OwnSwap:
    """It stays the caller's until the swap is `completed`."""
    return _own(swapping.offer(actor, assignment, body))


@api.post(f"{OWN_SWAP}/take", Access.SIGNED_IN, lookups=PORTAL)
def take_swap(actor: Actor, person: Person, swap: Swap, body: TakingInput) -> OwnSwap:
    """Gives `completed`; `pending_approval` if the section approves claims; or `countered` with a shift in return."""
    return _own(swapping.take(actor, person, swap, body))


@api.post(f"{OWN_SWAP}/accept", Access.SIGNED_IN, lookups=PORTAL)
def accept_swap(actor: Actor, person: Person, swap: Swap) -> OwnSwap:
    """The giver accepts the shift in return."""
    return _own(swapping.accept(actor, person, swap))


@api.post(f"{OWN_SWAP}/decline", Access.SIGNED_IN, lookups=PORTAL)
def decline_swap(actor: Actor, person: Person, swap: Swap) -> OwnSwap:
    """The taker says no, or the giver says no to the shift in return."""
    return _own(swapping.decline(actor, person, swap))


@api.post(f"{OWN_SWAP}/withdraw", Access.SIGNED_IN, lookups=PORTAL)
def withdraw_swap(actor: Actor, person: Person, swap: Swap) -> OwnSwap:
    return _own(swapping.withdraw(actor, person, swap))


def _own(swap: Swap, reason: Refused | None = None) -> OwnSwap:
    in_return = swap.in_return and PortalShift.of_shift(swap.in_return.shift)
    return OwnSwap.of(swap, shift=PortalShift.of_shift(swap.assignment.shift), shift_in_return=in_return, reason=reason)
