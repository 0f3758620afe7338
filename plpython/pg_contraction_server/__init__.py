"""The PL/Python adapter: all that knows plpy."""
