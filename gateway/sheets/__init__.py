"""Reads and writes CSV files and workbooks. It imports nothing of the gateway but `errors`."""
