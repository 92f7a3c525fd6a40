"""An event's crew with their shifts and answers: the list's columns, acting on many at once, and earlier events."""
