"""Run an installed wagonlife as its users do: the demo, a command, and a page."""

import json
import subprocess
import sys
from pathlib import Path

from streamlit.testing.v1 import AppTest

import dashboard

program = Path(sys.executable).with_name("wagonlife")
folder = Path(dashboard.__file__).parent
assert folder.is_relative_to(sys.prefix), "the checkout was imported in place of the installation"
assert (folder / ".streamlit" / "config.toml").exists()

subprocess.run([program, "demo", "--no-dashboard", "--json"], check=True)
answer = json.loads(
    subprocess.check_output([program, "gamma", "--fleet", "annex-i", "--required-years", "3", "--json"])
)
assert (answer["value"], answer["verdict"]) == (29, "does_not_conform")

app = AppTest.from_file(str(folder / "app.py"), default_timeout=120).run()
assert not app.exception
assert app.metric
