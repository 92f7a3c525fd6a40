from blinker import Signal

person_changed = Signal()
"""Sent with `actor` and `person` after a change that bears on their shifts: status, age, hours or tags."""

update_accepted = Signal()
"""Sent with `actor`, `update` and `person` when a waiting sign-up becomes that person's."""

merging = Signal()
"""Sent with `actor`, `kept`, `other` and `force`. Whoever has rows of `other` hands them to `kept`, or refuses."""

readdressed = Signal()
"""Sent with `actor` and `person` when the address that they had is replaced or removed."""

holding_attendee = Signal()
"""Sent with `person` before an attendee is locked, for a lock that must be taken first."""
