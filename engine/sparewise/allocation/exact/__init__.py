"""The tuned exact solvers. They see only options, and assume nothing about their shape or prices."""
