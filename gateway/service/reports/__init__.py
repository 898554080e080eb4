"""The files for the back office and for auditors: results, cash and evidence. Nothing here writes."""
