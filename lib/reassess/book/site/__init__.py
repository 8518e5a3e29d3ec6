"""Building the website, and the references that its pages are compared with."""
