"""Loading records, correcting what is said of them, and taking either back."""
