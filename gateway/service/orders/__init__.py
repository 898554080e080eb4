"""The use cases of ordinary orders."""
