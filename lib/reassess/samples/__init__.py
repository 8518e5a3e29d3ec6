"""Possible structures: what is believed of the variables, and the loads that fail each sample."""
