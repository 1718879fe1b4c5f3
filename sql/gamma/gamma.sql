-- One row: row K, and its life rounded down (9.4.8).
from gamma_6_rounded
