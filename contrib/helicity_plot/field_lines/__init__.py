"""Field lines, and the maps of their topology."""
