"""Shifts, who is on them, and the rules that decide who can be."""
