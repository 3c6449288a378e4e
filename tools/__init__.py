"""Programs that maintain this repository's own files. They are not part of the package."""
