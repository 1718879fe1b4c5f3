"""A fleet small enough to work out on paper.

Four wagons, built on 1 January 2022, run 200 km a day. A year has 4 × 365 = 1460 wagon-days and 292,000 km.
"""

import datetime as dt

A, B, C, D = "60000015", "60000023", "60000031", "60000049"
REGISTER = [
    "wagon;build_date;maker;observed_to",
    f"{A};01.01.2022;North;31.12.2023",
    f"{B};01.01.2022;North;31.12.2023",
    f"{C};01.01.2022;South;31.12.2023",
    f"{D};01.01.2022;South;31.12.2023",
]
JOURNAL = [
    "wagon;event_date;fault;repair;depot;mileage_km;release_date",
    f"{A};11.04.2022;Thin flange;;East;20000;18.04.2022",  # 7 days
    f"{A};01.03.2023;Thin flange;;East;84800;04.03.2023",  # 3 days
    f"{A};03.04.2023;Wheel flat;;West;91400;08.04.2023",  # 5 days; on the 30th day after release: a repeat
    f"{B};01.06.2023;Broken spring;;East;103200;03.06.2023",  # 2 days
    f"{B};04.07.2023;Thin flange;;West;109800;10.07.2023",  # 6 days; on the 31st day: no repeat
    f"{B};04.07.2023;Wheel flat;;West;109800;10.07.2023",  # the same uncoupling
    f"{C};01.09.2023;;ДР;West;121600;11.09.2023",  # planned, 10 days
    f"{C};21.12.2023;Hot box;;West;143800;",  # still in repair, for 10 days
]
WAGON_YEARS = 1460 / 365.25
LAST_DAY = dt.date(2023, 12, 31)
