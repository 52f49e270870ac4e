"""How reliable a stage is with a given set of units: a module for each kind of stage."""
