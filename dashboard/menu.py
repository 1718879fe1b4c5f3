"""The pages. An address is a promise to links, and names a title in `page.toml`. A file is named for its question."""

FILES = {
    "overview": "fleet/overview.py",  # Its address is the root.
    "work": "fleet/work.py",
    "wheels": "fleet/wheels.py",
    "wagon": "fleet/wagon.py",
    "forecast": "fleet/forecast.py",
    "flow": "fleet/flow.py",
    "gamma": "gamma/gamma.py",
    "fit": "parts/fit.py",
    "trust": "parts/check_fit.py",
    "batches": "parts/compare.py",
    "due": "parts/due.py",
    "schedule": "parts/schedule.py",
    "release": "parts/release.py",
    "repair_system": "parts/repair_system.py",
    "study": "studies/study.py",
    "plan": "studies/plan.py",
    "inspections": "studies/inspections.py",
    "restorations": "studies/restorations.py",
    "interval": "studies/interval.py",
    "joints": "studies/joints.py",
    "upload": "records/load.py",
    "review": "records/review.py",
    "coverage": "records/coverage.py",
    "loads": "records/history.py",
}
SECTIONS = {
    "": ["overview", "work", "wagon"],
    "reliability": ["gamma", "batches", "fit", "trust", "flow"],
    "maintenance": ["wheels", "due", "forecast", "schedule", "release", "repair_system"],
    "testing": ["study", "plan", "inspections", "restorations", "interval", "joints"],
    "data": ["upload", "coverage", "review", "loads"],
}
