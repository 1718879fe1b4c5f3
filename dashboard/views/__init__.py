"""One file a page. Not named `pages`, which Streamlit would serve by itself, around the frame in app.py."""
