"""Outages under load, against real processes. docs/drills.md says what is checked."""
