"""The parts that every block of a case file is made of: fields, variables, names and tables."""
