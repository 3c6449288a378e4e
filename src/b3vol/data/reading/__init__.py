"""Reading files: archives, layouts and tables, and settling the fate of each row."""
