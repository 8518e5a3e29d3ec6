"""Each kind of structure: its block in a case file, and the case that analyses it."""
