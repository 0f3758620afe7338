"""The searches on a stored hierarchy: upward, bidirectional, many-to-many and bounded.

Only the package `routing` uses them, which makes results of what they find.
"""
