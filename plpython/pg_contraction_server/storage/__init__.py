"""A hierarchy's table, its log of updates, the cache that all connections share, and the locks."""
