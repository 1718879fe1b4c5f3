"""Row checks and quarantine, and the gate that rows pass before they are published."""
