"""Kinds of stage. Each only produces options; no solver knows which kind it was given."""
