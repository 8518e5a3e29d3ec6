"""What each kind of evidence says: a conjugate update, or a likelihood of samples."""
