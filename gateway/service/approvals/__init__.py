"""Holding a request until a second person has decided on it."""
