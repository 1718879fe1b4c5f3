"""The records: loads, their history, review, events and coverage."""
