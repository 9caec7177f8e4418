"""The one error that is the user's to mend."""


class InputError(Exception):
    """Bad input. The message is complete, so it is shown without a traceback."""
