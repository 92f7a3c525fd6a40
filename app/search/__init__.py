"""One search over an organisation's people, attendees, events and shifts."""
