"""γ-percent life: the standard's ranking and verdict."""
