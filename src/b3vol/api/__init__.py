"""The functions that `import b3vol` offers, and that the commands call."""
