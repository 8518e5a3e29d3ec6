"""The route of Botte et al. through a corroding slab."""
