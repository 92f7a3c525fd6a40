"""Filling the rota: a plan is made by a job, looked at, and then applied."""
