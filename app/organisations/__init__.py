"""Organisations, their members, and what their events share: crowd types, companies and tags."""
