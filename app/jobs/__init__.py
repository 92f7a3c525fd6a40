"""Background work. A job is a row; the built-in runner and RQ only decide who picks it up."""
