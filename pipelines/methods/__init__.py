"""Pure NumPy and SciPy: arrays in, small frozen results out."""
