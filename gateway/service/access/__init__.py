"""Who the caller is: API tokens, their roles, and sign-ins to the console."""
