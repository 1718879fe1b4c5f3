"""Starting, inspecting and closing a test."""
