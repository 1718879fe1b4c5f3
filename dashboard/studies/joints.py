"""Insulating rail joints, from a file of objects or from two counts."""

import streamlit as st

from dashboard import controls, show, uploading
from dashboard.view import current_view
from pipelines.analyses.studies import joints
from pipelines.errors import RefusalError
from pipelines.reports.studies.joints import joints_report

view = current_view()
top = st.container()
files = uploading.uploaded(view, "joints.file", "joints")
stored = view.ask(joints.stored_sets) if view.warehouse.current() else []
if files:
    result = joints.from_file(*files[0])
elif stored and (
    name := controls.choice(view, "objects", [*stored, ""], lambda name: name or view.text("joints.typed"))
):
    result = view.ask(joints.from_warehouse, name)
else:
    columns = st.columns(3)
    with columns[0]:
        tested = controls.optional_count(view, "tested")
    with columns[1]:
        failed = controls.optional_count(view, "failed")
    # No defaults: they would give a verdict on a test that nobody ran.
    if tested is None or failed is None:
        raise RefusalError("joints.give_counts")
    result = joints.from_counts(tested, failed)
report = joints_report(result)
with top:
    show.answer(view, report)
show.evidence(view, report)
show.method(view, "joints.method")
