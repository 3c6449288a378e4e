"""The configuration: typed settings, their validation and their reference."""
