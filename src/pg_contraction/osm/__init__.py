"""Makes edges and turn restrictions of an OpenStreetMap file, under the rules of a profile."""
