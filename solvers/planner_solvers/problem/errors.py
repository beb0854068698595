class UnsuitableMethodError(Exception):
    """The method's assumptions do not hold for this instance. The message says which."""


class TooLargeError(Exception):
    """The instance's amounts do not fit exact arithmetic."""


class SolverFaultError(Exception):
    """An engine or a method gave an answer that failed its check."""


class EngineTroubleError(Exception):
    """An engine gave no answer, or one that could not be confirmed. The search goes on in another way."""
