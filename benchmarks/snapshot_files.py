"""`write FOLDER WAGONS` writes a simulated SPV4666 reply. `parse FILE` reads it bare with lxml."""

import json
import sys
from pathlib import Path

from lxml import etree


def write(folder, wagons):
    from pipelines.simulation.fleet import simulate_fleet
    from pipelines.simulation.snapshots import write_snapshots

    (path,) = write_snapshots(Path(folder), simulate_fleet(int(wagons), 4, 1), 1)
    path.replace(path.with_name("snapshot.xml"))
    return int(wagons)


def parse(file):
    """No cell is looked at."""
    rows = 0
    for _, row in etree.iterparse(file, tag="row"):
        rows += 1
        row.clear()
        while row.getprevious() is not None:
            del row.getparent()[0]
    return rows


if __name__ == "__main__":
    print(json.dumps({"rows": {"write": write, "parse": parse}[sys.argv[1]](*sys.argv[2:])}))
