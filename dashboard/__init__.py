"""The Streamlit dashboard. Private, but for its page addresses."""
