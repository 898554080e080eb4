"""The tables of API tokens, console sign-ins and the people who have signed in."""
