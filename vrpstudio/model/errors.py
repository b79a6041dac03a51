"""The one exception that is the user's to mend."""


class InputError(ValueError):
    """Bad input or usage. The message says what is wrong, where, and what to do."""
