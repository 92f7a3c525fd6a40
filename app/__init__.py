"""Muster: the people side of festivals and conferences. docs/architecture.md explains the packages."""
