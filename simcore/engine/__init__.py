"""Running any model forward under any plan."""
