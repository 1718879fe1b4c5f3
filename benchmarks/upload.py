"""Times an upload in a dashboard that is already running, without a browser: to its preview, then to its result."""

import gc
import json
import sys
from pathlib import Path
from unittest.mock import patch

from streamlit.testing.v1 import AppTest

from benchmarks.page_views import APP, seconds_to_draw
from dashboard.menu import FILES
from pipelines.quality.gate import try_checks, within


def main(file):
    gc.set_threshold(200_000)  # As the program does before it starts the dashboard.
    with patch("dashboard.access.is_local", return_value=True):
        app = AppTest.from_file(str(APP), default_timeout=3600)
        app.query_params.update(fleet="simulated", lang="en")
        app.run().switch_page(FILES["upload"]).run()
        try_checks([within("accounted", "wagon", 0, 0, 0)])  # The gate is warm by now.
        app.file_uploader[0].set_value([(file.name, file.read_bytes(), "text/csv")])
        preview = seconds_to_draw(app)
        next(button for button in app.button if button.label == "Load into the fleet").click()
        load = seconds_to_draw(app)
    assert app.session_state["just_loaded"][0].rows_added
    print(json.dumps({"preview": preview, "load": load}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
