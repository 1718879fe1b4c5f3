"""Bytes as sheets of text, whatever holds them."""
