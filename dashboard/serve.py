"""Start the dashboard's server."""

import os
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from streamlit import net_util

from dashboard.access import READ_ONLY_VARIABLE, is_loopback, is_shared
from dashboard.key import OPENER, issue_link
from dashboard.sign_in_setup import set_up_sign_in
from pipelines import paths
from pipelines.errors import RefusalError
from pipelines.intake.definitions.settings import read_settings
from pipelines.messages import Language, Message

_SERVER = Path(__file__).with_name("door.py")
_ANY_ADDRESS = ("0.0.0.0", "::")
_NICENESS, _BELOW_NORMAL = 12, 0x4000


def serve(host: str, port: int, language: Language, *, read_only: bool) -> None:
    home = paths.home()
    settings = read_settings(home)  # A mistake in them is better told now, to the one who starts the server.
    _require_free(host, port)
    give_way_to_loads()
    if read_only:
        os.environ[READ_ONLY_VARIABLE] = "1"
    # Streamlit asks an outside host for this machine's address: at start, and whenever a foreign page connects.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    shown = socket.gethostname() if host in _ANY_ADDRESS else host
    options = {
        "server_address": host,
        "server_port": port,
        "browser_serverAddress": shown,
        "global_developmentMode": False,
        "runner_fastReruns": False,  # The second click of a double click must wait until the first has done its work.
    }
    has_screen = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    with tempfile.TemporaryDirectory(prefix="wagonlife-") as scratch:
        set_up_sign_in(home, Path(scratch))
        address = f"http://{f'[{shown}]' if ':' in shown else shown}:{port}"
        if is_shared(settings.access, host):
            greeting, first_page = Message("store.serving", link=address), address
        else:
            greeting = Message("store.serving_with_key", link=issue_link(home, address))
            first_page = (home / OPENER).as_uri()
        print(greeting.text(language), flush=True)
        if is_loopback(host) and has_screen and sys.stdout.isatty():
            threading.Timer(2, webbrowser.open, [first_page]).start()
        _run(options | {"secrets_files": Path(scratch) / "none.toml"})  # Not those of the account's other apps.


def give_way_to_loads() -> None:
    """Ten busy readers would leave the weekly refresh a sixth of the processor."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), _BELOW_NORMAL)
        return
    tasks = Path("/proc/self/task")  # On Linux each thread has a priority of its own.
    for thread in [int(task.name) for task in tasks.glob("*")] or [0]:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, thread, max(_NICENESS, os.getpriority(os.PRIO_PROCESS, thread)))


def _run(options: dict[str, object]) -> None:
    from streamlit.web.cli import main

    flags = [f"--{name.replace('_', '.', 1)}={value}" for name, value in options.items()]
    # Once it has stopped, the server repeats the signal. Taken as Ctrl+C, it lets the temporary folders be removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        main.make_context("wagonlife dashboard", ["run", str(_SERVER), *flags]) as context,
    ):
        main.invoke(context)


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise RefusalError("store.port_in_use", host=host, port=port, cause=error.strerror) from None
