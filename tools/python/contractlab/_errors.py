"""The package's exceptions. The first two are public."""


class InputError(ValueError):
    """A mistake in a study, its data or an option. The message names the place and the cause."""


class ResultError(ValueError):
    """The file is not a result that this version can read, or lacks what was asked of it."""


class PolicyFailed(Exception):
    """From the binding: the place, and the position of the exception among the failures."""
