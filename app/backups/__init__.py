"""An installation’s data as a whole: backing it up, restoring it, moving it, and changing its key."""
