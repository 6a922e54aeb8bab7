"""Stage 1: from bytes to cells, and what one cell can say."""
