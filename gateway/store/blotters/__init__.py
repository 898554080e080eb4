"""The queries behind lists, searches and totals. Nothing here writes."""
