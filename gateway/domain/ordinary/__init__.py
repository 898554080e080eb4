"""Ordinary orders: an outright buy or sale, as a thin layer over one leg."""
