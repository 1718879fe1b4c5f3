"""The railway's own files: XML replies and text reports."""
