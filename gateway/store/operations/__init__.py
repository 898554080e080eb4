"""Backing up, copying and verifying the whole database."""
