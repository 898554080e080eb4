"""Works out a trade's price and cash, and each account's share of it, one leg at a time."""
