#!/usr/bin/env bash
# Writes replaced-11.zip with the program of schema 11, which let a later export replace events: make_replaced.sh PROGRAM
set -euo pipefail
program=$1 here=$(cd "$(dirname "$0")" && pwd)
cd "$(mktemp -d)"
export WAGONLIFE_HOME=$PWD/home WAGONLIFE_LANG=en USER=analyst LOGNAME=analyst

header='wagon;build_date;event_date;mileage_km;code_1;is_dangerous'
repair='60000007;01.01.2021;10.01.2024;300000;570;'
# The second export replaces a crack, erases a mark, and moves a thin flange and a decided spring by a day.
printf '%s\n' "$header" "$repair" '60000015;01.01.2021;01.05.2022;100000;205;' '60000023;01.01.2021;01.06.2022;110000;217;да' \
  '60000031;01.01.2021;01.07.2022;120000;102;' '60000049;01.01.2021;01.08.2022;130000;214;' >first.csv
printf '%s\n' "$header" "$repair" '60000015;01.01.2021;01.05.2022;100000;102;' '60000023;01.01.2021;01.06.2022;110000;217;' \
  '60000031;01.01.2021;02.07.2022;120000;102;' '60000049;01.01.2021;02.08.2022;130000;214;' >second.csv

"$program" load first.csv --json >/dev/null
"$program" decide --event 1 6 --class operational --reason 'Act 1' --json >/dev/null
"$program" load second.csv --json >/dev/null
find home/warehouse -name '*.duckdb' ! -name "$(cat home/warehouse/CURRENT)" -delete
(cd home && python3 -m zipfile -c "$here/replaced-11.zip" .)
