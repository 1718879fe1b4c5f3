"""The kinds of file, their fields, and what makes two rows the same record."""

from dataclasses import dataclass
from typing import Literal

# A bound is a number, or the open side of an interval.
FieldType = Literal[
    "wagon", "date", "km", "number", "bound", "text", "flag", "code", "choice", "made", "planned_date", "flange", "rim"
]
WHEEL_PLACES = tuple(f"{axle}_{side}" for axle in range(1, 5) for side in ("left", "right"))
FLANGES, RIMS = (tuple(f"{size}_{place}" for place in WHEEL_PLACES) for size in ("flange", "rim"))

FIELDS: dict[str, FieldType] = {
    "wagon": "wagon",
    "build_date": "date",
    "event_date": "date",
    "repair_start_date": "date",
    "release_date": "date",
    "mileage_km": "km",
    "mileage_since_repair_km": "km",
    "loaded_km": "km",
    "empty_km": "km",
    "fault": "text",
    "code_1": "code",
    "code_2": "code",
    "code_3": "code",
    "repair": "text",
    "failure_class": "choice",
    "status": "choice",
    "is_dangerous": "flag",
    "needs_overhaul": "flag",
    "depot": "text",
    "model": "text",
    "maker": "text",
    "wagon_kind": "text",
    "criterion": "choice",
    "mileage_date": "date",
    "last_repair_date": "date",
    "observed_from": "date",
    "observed_to": "date",
    "former_number": "wagon",
    "service_life_end": "planned_date",
    "part": "choice",
    "made_date": "made",
    "serial": "text",
    "fitted_date": "date",
    "removed_date": "date",
    "removal_reason": "text",
    "hours": "number",
    "scope": "text",
    "parts_used": "text",
    "part_group": "text",
    "location": "text",
    "size_mm": "number",
    "nominal_mm": "number",
    "limit_mm": "number",
    "object": "text",
    "million_tonnes": "number",
    "result": "choice",
    "quarantine_ref": "text",
    "reported_on": "date",
    "next_repair_date": "planned_date",
    "next_repair_kind": "choice",
    "limit_km": "km",
    "left_km": "km",
    "is_out_of_service": "flag",
    "inspected_on": "date",
    "inspected_by": "text",
    "is_sound": "flag",
    **dict.fromkeys(FLANGES, "flange"),
    **dict.fromkeys(RIMS, "rim"),
    # Fields that only the readers of text reports fill.
    "progress": "text",
    "build_year": "number",
    "flaw": "text",
    # Fields of the files that are read whole and not stored.
    "time": "bound",
    "time_from": "bound",
    "failed": "flag",
    "censored": "flag",
    "count": "number",
    "entry": "number",
    "unit": "text",
    "from_km": "km",
    "to_km": "km",
    "age_months": "number",
    "months_to_repair": "number",
    "answer": "choice",
    "answer_date": "date",
    "new_number": "wagon",
}


@dataclass(frozen=True)
class Kind:
    """`needs` lists groups of fields: a file has at least one field of each group.

    `signs` are the fields that tell this kind from the others. `key` identifies a record among loads.
    No verdict or due date rests on a `spare` field, or its lack is itself weighed; a bad cell there costs no row.
    """

    name: str
    fields: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]
    signs: tuple[str, ...] = ()
    key: tuple[str, ...] = ()
    spare: tuple[str, ...] = ()

    @property
    def table(self) -> str:
        return f"{self.name}_rows"

    def missing(self, fields: set[str]) -> list[tuple[str, ...]]:
        return [group for group in self.needs if fields.isdisjoint(group)]


CODES = ("code_1", "code_2", "code_3")
# What a snapshot says of a wagon, beside its stop.
REPORT_FIELDS = ("reported_on", "next_repair_date", "next_repair_kind")
_WHAT_HAPPENED = ("fault", *CODES, "repair")

JOURNAL = Kind(
    "journal",
    fields=(
        *("wagon", "build_date", "event_date", "mileage_km", *_WHAT_HAPPENED, "failure_class", "status"),
        *("is_dangerous", "needs_overhaul", "repair_start_date", "release_date", "mileage_since_repair_km"),
        *("loaded_km", "empty_km", "depot", "model", "maker", *REPORT_FIELDS),
    ),
    needs=(("wagon",), ("event_date", "repair_start_date"), _WHAT_HAPPENED),
    signs=("event_date", *_WHAT_HAPPENED),
    key=("wagon", "event_date", "identity"),
    spare=(
        *("repair_start_date", "release_date", "mileage_since_repair_km", "loaded_km", "empty_km", "depot", "model"),
        *("maker", "next_repair_date", "next_repair_kind"),
    ),
)
WAGONS = Kind(
    "wagons",
    fields=(
        *("wagon", "build_date", "model", "maker", "wagon_kind", "criterion", "mileage_km", "mileage_date"),
        *("last_repair_date", "observed_from", "observed_to", "former_number", "limit_km", "service_life_end"),
    ),
    needs=(("wagon",), ("build_date",)),
    signs=("build_date", "wagon_kind", "criterion", "last_repair_date", "observed_from", "observed_to"),
    key=("wagon",),
    spare=("model", "maker", "wagon_kind", "limit_km", "service_life_end"),
)
PARTS = Kind(
    "parts",
    fields=("wagon", "part", "made_date", "serial", "maker", "fitted_date", "removed_date", "removal_reason"),
    needs=(("wagon",), ("made_date",), ("part",)),
    signs=("part",),
    key=("wagon", "part", "part_key"),
    spare=("maker",),
)
RESTORATIONS = Kind(
    "restorations",
    fields=("wagon", "build_date", "event_date", "release_date", "hours", "depot", "scope", "parts_used"),
    needs=(("wagon",), ("event_date",)),
    signs=("hours", "scope", "parts_used"),
    key=("wagon", "event_date", "scope"),
    spare=("build_date", "release_date", "depot", "parts_used"),
)
WEAR = Kind(
    "wear",
    fields=("wagon", "event_date", "mileage_km", "part_group", "location", "size_mm", "nominal_mm", "limit_mm"),
    needs=(("wagon",), ("event_date",), ("part_group",), ("location",), ("size_mm",)),
    signs=("size_mm",),
    key=("wagon", "event_date", "part_group", "location"),
)
JOINTS = Kind(
    "joints",
    fields=("object", "million_tonnes", "result"),
    needs=(("object",), ("million_tonnes",), ("result",)),
    signs=("million_tonnes",),
    key=("object",),
)
MILEAGES = Kind(
    "mileages",
    fields=(
        *("wagon", "mileage_date", "mileage_since_repair_km", "loaded_km", "empty_km", "limit_km", "left_km"),
        *("is_out_of_service", "wagon_kind", "reported_on"),
    ),
    needs=(("wagon",), ("mileage_date",), ("left_km",)),
    signs=("left_km",),
    key=("wagon", "mileage_date"),
    spare=("mileage_since_repair_km", "loaded_km", "empty_km", "is_out_of_service", "wagon_kind"),
)
DIAGNOSTICS = Kind(
    "diagnostics",
    fields=("wagon", "inspected_on", "inspected_by", "is_sound", "depot"),
    needs=(("wagon",), ("inspected_on",)),
    signs=("inspected_on",),
    key=("wagon", "inspected_on"),
    spare=("inspected_by", "depot"),
)
WHEELS = Kind(
    "wheels",
    fields=("wagon", "event_date", "mileage_since_repair_km", *FLANGES, *RIMS),
    needs=(("wagon",), ("event_date",), FLANGES),
    signs=FLANGES,
    key=("wagon", "event_date"),
    spare=("mileage_since_repair_km",),
)
KINDS = {
    kind.name: kind for kind in (JOURNAL, WAGONS, PARTS, RESTORATIONS, WEAR, JOINTS, MILEAGES, DIAGNOSTICS, WHEELS)
}

# Not stored: a question is answered straight from the file.
OUTCOMES = ("failed", "censored")
LIFE_TABLE = Kind(
    "life_table", ("time", *OUTCOMES, "count", "entry", "time_from"), (("time",), (*OUTCOMES, "time_from"))
)
REPAIR_TABLE = Kind("repair_table", ("unit", "time", *OUTCOMES, "count", "entry"), (("unit",), ("time",), OUTCOMES))
BINS = Kind("bins", ("from_km", "to_km", "count"), (("from_km",), ("to_km",), ("count",)))
ANSWERS = Kind("answers", ("wagon", "answer", "answer_date", "new_number"), (("wagon",),))
RELEASE_LIST = Kind(
    "release_list",
    ("part", "made_date", "age_months", "months_to_repair", "serial", "wagon", "maker"),
    (("part",), ("made_date", "age_months")),
)
