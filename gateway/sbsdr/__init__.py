"""An offline check of SEC security-based swap reports. It uses no database and no network."""
