"""The floor for a load: transcode the files and let DuckDB read each into a stored table, checking nothing."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import duckdb


def main(files):
    rows = 0
    with tempfile.TemporaryDirectory(dir=files[0].parent) as folder, duckdb.connect(f"{folder}/bare.duckdb") as store:
        for path in files:
            copy = Path(folder, path.name)
            with path.open(encoding="cp1251", newline="") as source, copy.open("w", encoding="utf-8", newline="") as to:
                shutil.copyfileobj(source, to, 1 << 24)
            query = f"create table {path.stem} as from read_csv($file, delim = ';')"
            rows += store.execute(query, {"file": str(copy)}).fetchone()[0]
    print(json.dumps({"rows": rows}))


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
