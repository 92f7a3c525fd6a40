"""A conference programme, as frab and pretalx export it, turned into shifts."""
