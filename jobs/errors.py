"""The error that bad input raises."""


class InputError(ValueError):
    """Bad input. The message is complete: it names the file, the place and the cause."""
