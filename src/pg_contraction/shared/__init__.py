"""What the Python API and the server both need. It imports only the standard library."""
