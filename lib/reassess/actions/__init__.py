"""The loads of a case: how large they get, where they stand, and how they combine."""
