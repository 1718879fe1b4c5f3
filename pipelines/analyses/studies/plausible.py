"""The values that can be meant in a question about a test. The analyses check them, for commands and pages alike.

The ranges are wide. They catch a number typed in another unit, and do not judge a number typed in the right one.
"""

from pipelines.errors import RefusalError
from pipelines.limits import LONGEST_STOP_DAYS, MOST_KM_A_DAY
from pipelines.messages import Message

# No restoration is longer than the longest stop for a current repair.
MOST_HOURS = 24 * LONGEST_STOP_DAYS
# The rails themselves are changed by about 1,500 million gross tonnes. A far greater figure is in tonnes or thousands.
MOST_MILLION_TONNES = 5000

# The least and the most, by unit.
_RANGES: dict[str, tuple[float, float]] = {
    # No wagon lasts a century, so a greater figure is a mileage.
    "years": (0.01, 100),
    "months": (0.1, 1200),
    "days": (1, 36_525),
    # A wagon runs 1,000 km in a week, so a lesser figure is in years, months or thousands of km.
    "km": (1000, 100_000_000),
    "km_a_day": (1, MOST_KM_A_DAY),
    "hours": (0.01, MOST_HOURS),
    # The whole 1,520 mm network has under two million.
    "wagons": (1, 2_000_000),
    # Typed totals are in a unit that only their user knows.
    "number": (1e-9, 1e15),
    "probability": (0.000001, 0.999999),
    # A bound at one half or less lies on the wrong side of the estimate.
    "confidence": (0.501, 0.9999),
    # A figure of 1 or less is a share, such as 0.9 for 90 %.
    "per_cent": (1.001, 99.9999),
}
# A mean time between failures can be longer than a wagon's life, since most wagons then never fail.
_LONGEST_MEAN_IN_LIVES = 10


def require_plausible(field: str, value: float | None, unit: str, *, is_mean: bool = False) -> None:
    """Refuse a value that is given and cannot be in this unit. `field` is a name from `field.toml`."""
    least, most = _RANGES[unit]
    if is_mean and unit in ("years", "months"):
        most *= _LONGEST_MEAN_IN_LIVES
    if value is not None and not least <= value <= most:
        raise RefusalError(f"plausible.{unit}", field=Message(f"field.{field}"), value=value, least=least, most=most)
