"""Measurements that are too long for the tests. docs/ holds their current results."""
