"""Critical parts: their laws, and what follows from them."""
