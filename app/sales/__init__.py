"""The attendees with their payments, as organisers read them: the list and the figures."""
