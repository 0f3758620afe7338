"""What the SQL functions call: a module for each file of sql/functions, under the same name."""
