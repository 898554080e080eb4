"""Reading stored records: lists, searches, timelines and the console's pages. Nothing here writes."""
