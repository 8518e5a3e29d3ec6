"""The report that a checking engineer reads. It knows no kind of structure."""
