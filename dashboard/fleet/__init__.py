"""A working fleet: overview, wagon, flow and recurrence."""
