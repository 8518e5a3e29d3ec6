"""The plain check by the Eurocodes. It shares no formula of resistance with the full models."""
