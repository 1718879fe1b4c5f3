"""Cells of text as typed values."""
