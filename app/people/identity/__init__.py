"""Finding the account that a person may already have. Only an organiser, or the person, makes the link."""
