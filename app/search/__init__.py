"""One search over an organisation's people, events and shifts."""
