"""How many cold-standby units to buy at a failure (Mine, Sawa and Masaki, 1981).

With x time left, a failed system is replaced by i units for L + iK. With f_i the density of the sum of i lives,

    H_n^i(x) = L + iK + ∫_0^x f_i(t) V_{n−1}(x − t) dt
    Case 1, must run:   V_n = min_i H_n^i              V_0 = (L + K)(1 + expected failures by x)
    Case 2, may idle:   V_n = min(c x, min_i H_n^i)    V_0 = c x

The switching time x_n^i is where H_n^{i+1} falls below H_n^i, and the limit n → ∞ is the optimal policy.
"""
