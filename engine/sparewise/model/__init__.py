"""Parts, systems, questions and designs: immutable, and ignorant of files and solvers."""
