"""The little that the theme cannot set: spacing, and the words that Streamlit has in English only."""

import json

import streamlit as st

from dashboard.view import View


def apply(view: View) -> None:
    button, hint = (json.dumps(view.text(f"page.uploader_{name}"), ensure_ascii=False) for name in ("button", "hint"))
    more = json.dumps(view.text("page.more_pages"), ensure_ascii=False)
    overflow = '[data-testid="stTopNavSection"]:not(:has(svg))'  # The only section without a chevron.
    st.html(
        f"""<style>
        [data-testid="stMainBlockContainer"] {{ padding: 4.5rem 2.5rem 4rem; max-width: 1400px; }}
        [data-testid="stMetric"] * {{ white-space: normal !important; }}
        [class*="st-key-figures-"] > div {{ flex: 1 1 170px; min-width: 170px; }}
        [data-testid="stPageLink"] * {{ white-space: normal !important; }}
        [data-testid="stMain"] [data-testid="stColumn"] {{ min-width: 135px; }}
        {overflow} > * {{ display: none; }}
        {overflow}::after {{ content: {more}; font-size: 0.875rem; }}
        div:has(+ div [data-testid="stAlert"]) [data-testid="stDownloadButtonError"],
        [data-testid="InputInstructions"] {{ display: none; }}
        [data-testid="stFileUploaderDropzone"] > span button > *,
        [data-testid="stFileUploaderDropzoneInstructions"] > * {{ display: none; }}
        [data-testid="stFileUploaderDropzone"] > span button::after {{ content: {button}; }}
        [data-testid="stFileUploaderDropzoneInstructions"]::after {{ content: {hint}; font-size: 0.875rem; }}
        </style>"""
    )
