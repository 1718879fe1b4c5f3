"""A fleet's price for each kind of repair."""

from collections.abc import Mapping

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.errors import require_range
from pipelines.operations.people import now
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse


def set_prices(warehouse: Warehouse, fleet: str | None, prices: Mapping[str, float | None], user: str) -> None:
    """A kind that is left out keeps its price, and one that is None loses it. Earlier prices stay on record."""
    for price in prices.values():
        require_range("price", price or 0, 0, 1e12)
    if prices:
        with warehouse.write() as session:
            set_prices_in(session, fleet, prices, user)


def set_prices_in(session: Session, fleet: str | None, prices: Mapping[str, float | None], user: str) -> None:
    rows = pl.DataFrame({"repair": list(prices), "price": pl.Series(list(prices.values()), dtype=pl.Float64)})
    revision, fleet_id = max(session.table("prices")["revision"], default=0) + 1, find_fleet(session, fleet).fleet_id
    session.insert("prices", rows.with_columns(fleet_id=fleet_id, revision=revision, set_at=now(), set_by=pl.lit(user)))
