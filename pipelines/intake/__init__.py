"""Bytes to typed Polars frames: encodings, layouts, column names, dates and numbers."""
