"""Turns a spreadsheet into lists of exchanges, for the command line, the REST API and the console alike."""
