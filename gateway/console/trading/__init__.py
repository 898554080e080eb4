"""The pages that enter, show and change exchanges and orders."""
