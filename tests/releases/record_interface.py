"""Records what a release offers to scripts: record_interface.py PROGRAM NAME

NAME-interface.json gets each command's flags, and the nested JSON keys of the calls below, made on the demo.
tests/cli/test_contract.py makes the same calls with today's program.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
RELEASES = {
    path.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*-interface.json"))
}
FLEET, STUDY = "--fleet simulated", "--study demo"
# In this order: a later call may use what an earlier one made.
CALLS = f"""
demo --no-dashboard
fleets
history
history 1
catalogue
review {FLEET}
overview {FLEET}
work {FLEET}
wheels {FLEET}
forecast {FLEET}
prices {FLEET}
coverage {FLEET}
wagon 60000007 {FLEET}
gamma --fleet annex-i --required-years 3 --tables
gamma {FLEET} --required-years 3 --by maker
fit {FLEET} --age 22
fit --table {{examples}}/side-frames.csv --age 22
check-fit {FLEET}
check-fit --fleet mazhidov-2016
compare {FLEET} --by maker
schedule {FLEET} --steps 3
due {FLEET}
residual-life {FLEET}
release {FLEET} --age 60 --months 24
derailment {FLEET} --age 60
repair-system {{examples}}/repair-system.toml
flow {FLEET} --period-km 160000
recurrence {FLEET}
plan --required-km 250000 --days 365 --km-per-day 192.4
wear {STUDY}
bench-life --service-time 20 --cycles-new 1000000 --cycles-used 400000
restorations {STUDY}
interval {STUDY} --required 3
joints --tested 16 --failed 1
study list
study show demo
study inspections demo
study export demo --out study.toml
study save study.toml
study new worked --fleet annex-i --required-years 3
study draw worked --date 2014-07-10 --seed 1
study finding worked --inspection 1 --wagon {{wagon}} --code H-2
report protocol --study worked --out protocol.docx
study close worked
export events --fleet annex-i --out events.csv
template journal --out template.xlsx
simulate --wagons 20 --years 3 --out made-up
load {{samples}}/four-bad-rows.csv --fleet own
quarantine {{load_id}} --out mend.csv
decide --event {{load_id}} 3 --class operational --reason Act
revoke {{decision_id}}
withdraw --event {{load_id}} 2 --reason Slip
diagnosed 60109469 --fleet own --on 2017-01-20
answer --wagon 60109469 --fleet own --is sold --on 2017-01-25
undo {{load_id}}
remembered --fleet own
fleet rename own mine
fleet delete mine --yes
refresh
backup backup.zip
restore backup.zip --replace
""".strip().splitlines()


def nested_keys(value, path=""):
    """Such as `files[].quarantined[].line`. The reasons under `left_out` are data, not keys."""
    if isinstance(value, list):
        return {key for item in value for key in nested_keys(item, f"{path}[]")}
    if isinstance(value, dict) and not path.endswith("left_out"):
        own = {f"{path}.{name}".lstrip("."): item for name, item in value.items()}
        return {*own, *(key for name, item in own.items() for key in nested_keys(item, name))}
    return set()


def keys_of_calls(calls, answer_of):
    """`answer_of` runs a list of arguments and gives its JSON, or None if the release lacks that call."""
    known, keys = {"examples": ROOT / "data" / "examples", "samples": ROOT / "tests" / "samples"}, {}
    for call in calls:
        answer = answer_of([word.format(**known) for word in shlex.split(call)])
        if answer is not None:
            keys[call] = sorted(nested_keys(answer))
            made = answer["files"][0] if call.startswith("load") else answer
            known |= {name: made[name] for name in ("load_id", "decision_id") if name in made}
            known |= {"wagon": answer["wagons"][0]} if call.startswith("study draw") else {}
    return keys


def record(program, name):
    def run(*arguments):
        return subprocess.run([program, *arguments], capture_output=True, text=True)

    def answer_of(arguments):
        result = run(*arguments, "--json")
        if result.returncode:
            print("Not recorded:", *arguments, "\n", result.stderr[-300:])
        return None if result.returncode else json.loads(result.stdout)

    def flags_of(*command):
        text = run(*command, "--help").stdout
        if "COMMAND [ARGS]" not in text:
            lines = re.findall(r"(?m)^[│ *]{2,5}(--.*)", text)
            return {" ".join(command): sorted({flag for line in lines for flag in _flags_in(line)})}
        names = re.findall(r"(?m)^(?:│ |  )([a-z][a-z-]+)  ", text)
        return {key: flags for one in names for key, flags in flags_of(*command, one).items()}

    out = Path(__file__).resolve().with_name(f"{name}-interface.json")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(WAGONLIFE_HOME=f"{folder}/home", WAGONLIFE_LANG="en", COLUMNS="200")
        recorded = {"flags": flags_of(), "keys": keys_of_calls(CALLS, answer_of)}
    out.write_text(json.dumps(recorded, ensure_ascii=False) + "\n", encoding="utf-8")


def _flags_in(line):
    """Those that open a line of help, and not those that its text mentions."""
    return re.findall(r"--[a-z-]+", re.match(r"(--[a-z-]+[ /]*)+", line)[0])


if __name__ == "__main__":
    record(*sys.argv[1:])
