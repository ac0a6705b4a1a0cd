"""The package's public exceptions."""


class InputError(ValueError):
    """A mistake in a study, its data or an option. The message names the place and the cause."""


class ResultError(ValueError):
    """The file is not a result that this version can read, or lacks what was asked of it."""
