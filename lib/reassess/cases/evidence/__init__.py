"""Each kind of evidence: its block in a case file, and what that holds."""
