"""One function a question: query the warehouse, call a method, return a result."""
