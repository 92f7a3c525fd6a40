"""`make bench`: the sign-up rush and the gate queue, against the real server."""
