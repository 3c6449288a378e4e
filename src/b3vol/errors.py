"""The two failures that are the data's or the user's, and not a bug."""


class InputError(Exception):
    """A file or a setting cannot be used. The message names it and the cause."""


class NotEstimable(ValueError):
    """The sample cannot support this estimate. The message is the reason shown in results."""
