"""The route that the papers on the RC beam and on the composite beams share."""
