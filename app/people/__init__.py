"""The people at an event: sign-up, approval, availability, preferences and tags."""
