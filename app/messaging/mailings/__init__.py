"""One message to many people: who gets it, what it says, and working through it."""
