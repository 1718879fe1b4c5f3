"""Made-up fleets with known true parameters."""
