"""The one engine: from the evidence to a posterior, a verdict and the decisions."""
