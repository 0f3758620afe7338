"""The ways into and out of PostgreSQL: SPI, arrays, replies, settings and names."""
