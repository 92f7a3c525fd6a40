"""One door for everyone: who is let in, the devices that scan, and what they need to go on without a network."""
