"""Limits each token's requests, so that a client in a loop cannot crowd out the others."""

import threading
import time

from fastapi import HTTPException


class RateLimit:
    """A bucket for each caller, which holds one second's worth."""

    def __init__(self, per_second: int) -> None:
        self._rate, self._lock = per_second, threading.Lock()
        self._buckets: dict[str, tuple[float, float]] = {}  # what is left, and since when

    def admit(self, caller: str) -> None:
        with self._lock:
            now = time.monotonic()
            left, since = self._buckets.get(caller, (self._rate, now))
            left = min(self._rate, left + (now - since) * self._rate)
            self._buckets[caller] = (left - 1 if left >= 1 else left, now)
        if left < 1:
            raise HTTPException(429, f"A token may make {self._rate:,} requests a second.", {"Retry-After": "1"})
