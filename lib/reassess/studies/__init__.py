"""Each paper's route, with its figures and tables beside it."""
