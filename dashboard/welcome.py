"""What an empty warehouse offers."""

import streamlit as st

from dashboard import show
from dashboard.menu import FILES
from dashboard.view import View
from pipelines.messages import Message


def invite(view: View) -> None:
    st.info(view.markdown("page.empty" if view.visitor.may_write else "page.empty_for_reader"))
    if not view.visitor.may_write:
        return
    st.page_link(FILES["upload"], label=view.markdown("page.go_to_upload"), icon=":material/upload:")
    if st.button(view.markdown("page.load_demo")):
        from pipelines.operations.demo import load_demo

        with st.status(view.markdown("page.working")) as status:
            load_demo(view.warehouse, view.visitor.name, lambda step: status.update(label=view.markdown(step)))
        show.done(view, Message("page.demo_loaded"))
