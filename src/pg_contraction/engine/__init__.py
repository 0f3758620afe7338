"""The engine: columns of edges in, columns of results out. It knows no database."""
