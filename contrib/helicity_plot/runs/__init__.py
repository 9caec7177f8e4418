"""A run's files, and its fields as functions of position."""
