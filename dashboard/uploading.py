"""Uploaded files, on the disk where the pipelines read them."""

import tempfile
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.view import View
from pipelines.operations.records.uploads import spool


def uploaded(view: View, label: str, key: str, *, is_several: bool = False) -> list[tuple[Path, str]]:
    """The path and name of each file in an uploader. They are deleted when it lets them go, or the visit ends."""
    given: Any = st.file_uploader(view.markdown(label), accept_multiple_files=is_several, key=key)
    files = given if is_several else [given] if given else []
    before = st.session_state.get(f"spooled:{label}", {})
    kept = {file.file_id: before.get(file.file_id) or _spooled(file) for file in files}
    for file_id in before.keys() - kept.keys():
        before[file_id][0].cleanup()
    st.session_state[f"spooled:{label}"] = kept
    return [(kept[file.file_id][1], file.name) for file in files]


def _spooled(file: Any) -> tuple[tempfile.TemporaryDirectory[str], Path]:
    folder = tempfile.TemporaryDirectory(prefix="wagonlife-upload-")
    return folder, spool(Path(folder.name), file.name, file.getbuffer())
