"""Fields on regular grids: their export, and the conversion of other formats."""
