"""What the Python API accepts: rows, columns and networkx graphs, and the names in them."""
