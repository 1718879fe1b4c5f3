"""Plotly figures, drawn from results."""
