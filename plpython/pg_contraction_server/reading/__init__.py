"""Reading a user's queries, as columns."""
