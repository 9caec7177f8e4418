"""From the options of a command to its files."""
