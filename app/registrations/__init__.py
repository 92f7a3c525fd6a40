"""Attendees: what is for sale, who has a place, who waits for one, and what they owe."""
