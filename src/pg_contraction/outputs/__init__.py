"""Results in the forms that users take: rows, graphs and files."""
