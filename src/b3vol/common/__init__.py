"""Small tools that every floor may use. They know nothing of markets."""
