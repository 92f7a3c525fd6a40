"""Events and their lifecycle, with their sections, time slots and locations."""
