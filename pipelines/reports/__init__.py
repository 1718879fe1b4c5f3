"""Results as sentences and tables, for the terminal, the pages and files."""
