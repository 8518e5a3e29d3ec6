"""The route of Jalayer et al. through a frame's levels of knowledge."""
