"""Plays CME STP for BrokerTec. It shares no reading of CME's pages with the gateway."""
