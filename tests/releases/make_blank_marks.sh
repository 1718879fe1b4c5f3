#!/usr/bin/env bash
# Writes two stores with the releases' own programs: make_blank_marks.sh PROGRAM_OF_SCHEMA_3 PROGRAM_OF_SCHEMA_7
# In blank-marks-3.zip, schema 3 has loaded journals with marks. In blank-marks-7.zip, schema 7 has then upgraded that
# store, and loaded the fleet `later` itself.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
verdicts=$here/../samples/verdicts
cd "$(mktemp -d)"
export WAGONLIFE_HOME=$PWD/home WAGONLIFE_LANG=en USER=analyst LOGNAME=analyst
keep() {
  find home/warehouse -name '*.duckdb' ! -name "$(cat home/warehouse/CURRENT)" -delete
  (cd home && python3 -m zipfile -c "$here/$1" .)
}

sed 's/балки;$/балки;нет/' "$verdicts/overhaul-blank.csv" >marked-no.csv
"$1" load "$verdicts/overhaul-blank.csv" --fleet blank
"$1" load marked-no.csv --fleet no
"$1" load "$verdicts/danger-blank.csv" --fleet danger
keep blank-marks-3.zip
"$2" load marked-no.csv --fleet later
keep blank-marks-7.zip
