"""What a kind of structure must say of itself, and a module for each of our kinds."""
