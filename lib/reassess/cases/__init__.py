"""The case file: a structure, its actions, its evidence and a target, and how they are read."""

from reassess import released

__getattr__ = released.in_cases
