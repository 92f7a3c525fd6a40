"""Passes, tickets and receipts as PDF files."""
