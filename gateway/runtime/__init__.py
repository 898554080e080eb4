"""Supervision, wake-ups, logs and counters for the processes. Any layer but `domain` may import this package."""
