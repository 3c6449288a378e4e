"""Small tools that any part of the package may use. They know nothing of markets."""
