"""The reports that a user's case gets."""
