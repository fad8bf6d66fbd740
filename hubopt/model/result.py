"""The result that users get."""

from hubopt.model.outcome import Outcome
from hubopt.model.summary import summarise


class Result(Outcome):
    __doc__ = Outcome.__doc__

    def summary(self) -> str:
        """The result in a few lines, as the command line prints it."""
        return summarise(self)
