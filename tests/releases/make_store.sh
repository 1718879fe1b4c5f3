#!/usr/bin/env bash
# Writes a release's fixtures, with that release's own program: make_store.sh PROGRAM NAME
# NAME-home.zip is its data folder, NAME-backup.zip its backup, and NAME-answers.json what it answered.
set -euo pipefail
program=$1 here=$(cd "$(dirname "$0")" && pwd) name=$2
samples=$here/../samples
cd "$(mktemp -d)"
export WAGONLIFE_HOME=$PWD/home WAGONLIFE_LANG=en USER=analyst LOGNAME=analyst
run() { "$program" "$@" --json >/dev/null; }

printf '%s\n' 'wagon;build_date;maker;mileage_km;mileage_date' '60000015;10.01.2020;North;190000;20.01.2023' \
  '60000023;10.02.2020;South;180000;20.01.2023' >register.csv
printf '%s\n' 'Борт;event_date;fault;mileage_km;release_date' '60000015;12.03.2021;Gremlins;70000;15.03.2021' \
  '60000023;02.06.2022;205;140000;09.06.2022' '60000015;12.01.2023;ДР;189000;20.01.2023' >journal.csv
sed 's/140000/141000/' journal.csv >corrected.csv
printf '%s\n' 'wagon;event_date;fault' '60000023;03.03.2021;Hot box' >mistake.csv
printf '%s\n' 'wagon;part;made_date;serial' '60000015;side frame;2019;A-1' >parts.csv
printf '%s\n' 'wagon;event_date;hours;scope' '60000023;03.06.2022;4,5;Frame changed' >restorations.csv
printf '%s\n' 'wagon;event_date;part_group;location;size_mm' '60000015;12.01.2021;Flange;1;31' >wear.csv
printf '%s\n' 'object;million_tonnes;result' 'J1;200;survived' >joints.csv

run load "$samples/four-bad-rows.csv" --fleet annex
run load register.csv --fleet own
run load journal.csv --fleet own --column 'Борт=wagon' --remember
mkdir -p home/inbox/own && cp corrected.csv home/inbox/own/ && run refresh
run load mistake.csv --fleet own && run undo 5
run load parts.csv restorations.csv wear.csv joints.csv --fleet own
run load "$samples/railway/latest-only.csv" --fleet snapshot
printf '%s\n' 'code;status' '115;accounted' >home/catalogue.csv
run decide --wording Gremlins --class operational --reason 'Act 1'
run study new open --fleet own --required-years 2
run study new closed --fleet annex --required-years 3 && run study close closed

python3 - "$program" >"$here/$name-answers.json" <<'END'
import json, subprocess, sys
questions = ["gamma --fleet annex --required-years 3", "gamma --fleet own --basis km", "study show closed",
             "study show open", "history", "review --fleet own"]
answers = {one: json.loads(subprocess.check_output([sys.argv[1], *one.split(), "--json"])) for one in questions}
for answer in answers.values():
    answer.pop("notices"), answer.pop("data_version", None)
print(json.dumps(answers, ensure_ascii=False))
END
rm -f "$here/$name-backup.zip" && run backup "$here/$name-backup.zip"
find home/warehouse -name '*.duckdb' ! -name "$(cat home/warehouse/CURRENT)" -delete
(cd home && python3 -m zipfile -c "$here/$name-home.zip" .)
