"""Release from repair, for one part or a list, and the probability of a derailment."""

import datetime as dt

import streamlit as st

from dashboard import controls, questions, show, uploading
from dashboard.view import current_view
from pipelines.analyses.parts import derailment, release
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.reports.parts.derailment import derailment_report, event_name
from pipelines.reports.parts.release import release_report

view = current_view()
top = st.container()
st.caption(view.markdown("release.example"))
first, second = st.columns(4), st.columns(3)
with first[0]:
    part = controls.choice(view, "part", CRITICAL_PARTS, controls.words(view, "part"))
with first[1]:
    age = controls.number(view, "age", 22)
with first[2]:
    months = controls.number(view, "months", 24)
with second[0]:
    laws = questions.part_laws(view)
with second[1]:
    risk = controls.share(view, "risk", 1)
with second[2]:
    is_lower = controls.choice(view, "estimate", ["point", "lower"], controls.words(view, "estimate")) == "lower"
foundry = None
if foundries := laws.models[part].foundries:
    with first[3]:
        unknown = view.text("release.any_foundry")
        foundry = controls.choice(view, "foundry", ["", *foundries], lambda name: name or unknown) or None

report = release_report(release.release(laws, release.one_part(part, age, months, foundry), risk, is_lower=is_lower))
with top:
    show.answer(view, report)
show.notices(view, report.notices)

st.subheader(view.markdown("page.release_list"), anchor=False)
st.caption(view.markdown("page.release_list_help", date=dt.date.today()))
for path, name in uploading.uploaded(view, "page.release_file", "release_list"):
    with view.refusals():
        listed = release.listed_parts(path, name, months, dt.date.today())
        show.whole(view, release_report(release.release(laws, listed, risk, is_lower=is_lower)))

st.subheader(view.markdown("page.derailment"), anchor=False)
answer = st.container()
with st.expander(view.markdown("page.derailment_events")):
    columns = st.columns(3)
    typed = {}
    for event in derailment.EVENTS:
        with columns[(event - 1) % 3]:
            label = view.markdown("derailment.numbered_event", number=event, name=event_name(event))
            typed[event] = controls.number_field(view, None, label=label, key=f"event:{event}")
with answer, view.refusals():
    given = {event: chance for event, chance in typed.items() if chance is not None}
    show.whole(view, derailment_report(derailment.derailment(laws, age, months, given)))
show.method(view, "release.method", report.sources)
