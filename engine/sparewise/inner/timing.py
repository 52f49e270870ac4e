"""One time limit over work of several steps."""

from sparewise.allocation.optimising import seconds_of
from sparewise.support.watch import hurried, job, job_seconds_left, patiently, portion, promptly

__all__ = ["hurried", "job", "job_seconds_left", "patiently", "portion", "promptly", "seconds_of"]
