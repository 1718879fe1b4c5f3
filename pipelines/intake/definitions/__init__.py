"""Files in TOML: studies, scenarios and settings."""
