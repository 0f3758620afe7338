"""Keeps a hierarchy in step with the tables that it follows."""
