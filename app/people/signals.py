from blinker import Signal

person_changed = Signal()
"""Sent with `actor` and `person` after a change that bears on their shifts: status, age, hours or tags."""

update_accepted = Signal()
"""Sent with `actor`, `update` and `person` when a waiting sign-up becomes that person's."""
