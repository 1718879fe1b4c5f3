"""Users' text, made safe for the places that would read it as markup."""

import html
import re

# Even after escapes, Streamlit turns addresses into links, :name: into icons, and some pairs into arrows and dashes.
# An invisible word joiner inside each keeps it as it was typed.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=@)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)


def for_markdown(text: str) -> str:
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", _REWRITTEN.sub("\u2060", " ".join(text.split("\n"))))


def for_plotly(text: str) -> str:
    return html.escape(text, quote=False).replace("%{", "%\u2060{").replace("$", "$\u2060")
