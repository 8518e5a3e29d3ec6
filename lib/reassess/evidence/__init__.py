"""Each kind of evidence: its block in a case file, its likelihood and its rows in the report."""
