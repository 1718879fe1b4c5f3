"""Named sets of Weibull parameters, from `data/presets`."""

import tomllib
from functools import cache

from pipelines.errors import RefusalError
from pipelines.methods.parts.weibull import Weibull
from pipelines.paths import DATA

THESIS = "mazhidov-2016"
CRITICAL_PARTS = ("side_frame", "bolster", "wheel", "coupler", "yoke")
PARTS_IN_A_WAGON = {"side_frame": 4, "bolster": 2, "wheel": 8, "coupler": 2, "yoke": 2}  # with four axles


def preset_names() -> list[str]:
    return sorted(path.stem for path in (DATA / "presets").glob("*.toml"))


@cache
def preset(name: str) -> tuple[dict[str, Weibull], float]:
    """Each part's law, and the oldest age that its source observed, in months."""
    if name not in preset_names():
        raise RefusalError("fit.no_such_preset", name=name, presets=preset_names())
    table = tomllib.loads((DATA / "presets" / f"{name}.toml").read_text(encoding="utf-8"))
    laws = {part: Weibull.of(law["scale_months"], law["shape"]) for part, law in table["parts"].items()}
    return laws, float(table["oldest_observed_months"])
