"""Finds where one path comes close to many others: docs/methods/screening.md."""
