"""A fleet's price for each kind of repair."""

from collections.abc import Mapping

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.errors import require_range
from pipelines.operations.people import now
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse


def set_prices(warehouse: Warehouse, fleet: str | None, prices: Mapping[str, float | None], user: str) -> None:
    """A kind that is left out, or None, keeps its price. Earlier prices stay on record."""
    given = {repair: float(price) for repair, price in prices.items() if price is not None}
    for price in given.values():
        require_range("price", price, 0, 1e12)
    if given:
        with warehouse.write() as session:
            set_prices_in(session, fleet, given, user)


def set_prices_in(session: Session, fleet: str | None, prices: Mapping[str, float], user: str) -> None:
    rows = pl.DataFrame({"repair": list(prices), "price": list(prices.values())})
    revision, fleet_id = max(session.table("prices")["revision"], default=0) + 1, find_fleet(session, fleet).fleet_id
    session.insert("prices", rows.with_columns(fleet_id=fleet_id, revision=revision, set_at=now(), set_by=pl.lit(user)))
