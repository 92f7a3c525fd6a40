"""What pages and the API share on the way in and out: the gate, look-ups, limits, errors and headers."""
