"""Members with bonded tendons on one simple span: losses, bond, bending and shear."""
