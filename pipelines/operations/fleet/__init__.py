"""What an owner sets for a whole fleet."""
