"""Whether a structure is safe enough."""
