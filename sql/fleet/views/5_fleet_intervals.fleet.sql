-- One row a fleet: its usual intervals over all its records. Each load stores them, since most questions need them.
from intervals_as_of
