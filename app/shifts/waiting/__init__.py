"""The waiting list of a full shift."""
