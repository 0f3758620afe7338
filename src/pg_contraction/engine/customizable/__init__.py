"""Customizable hierarchies: a nested dissection order, its chordal graph, and customization."""
