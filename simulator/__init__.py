"""A stand-in for Tradeweb that follows the public workflow guide. Start with `simulator.server`."""
