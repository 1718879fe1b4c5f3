"""What the records cover: the statements that the program proposes, and the checks on them."""
