"""The pg-contraction command."""
