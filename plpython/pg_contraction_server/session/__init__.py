"""What one connection has open, and how that is kept current."""
