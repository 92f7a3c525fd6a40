class Refused(Exception):
    """Why the work was not done, in words for the host."""
