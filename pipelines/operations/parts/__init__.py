"""Work done on critical parts."""
