"""Money for stages without redundancy, where reliability is a continuous function of cost.

This follows a note on optimum cost allocation to components in series. It fits R_i = a_i + b_i log C_i to known
parts, and maximises Π R_i subject to Σ C_i = C.
"""
