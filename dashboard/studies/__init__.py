"""Reliability tests, from plan to documents."""
