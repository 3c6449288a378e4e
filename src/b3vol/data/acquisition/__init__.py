"""Getting files: the register of public ones, and downloads."""
