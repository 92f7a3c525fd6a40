"""One QR pass for each person. The door decides what it opens."""
