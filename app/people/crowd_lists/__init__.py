"""Guest lists and the like: named sets of an event's people, with a cap."""
