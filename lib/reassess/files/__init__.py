"""From a user's files to numbers. Nothing here knows of structures or of probability."""
