"""Everything that changes stored data."""
