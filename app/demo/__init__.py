"""The sample festival, at any size."""
