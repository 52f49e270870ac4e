"""One time limit over work of several steps."""

from sparewise.allocation.optimising import seconds_of
from sparewise.support.watch import hurried, job, patiently, portion

__all__ = ["hurried", "job", "patiently", "portion", "seconds_of"]
