"""Sums of lives on a lattice.

A life is rounded at random to one of its two neighbouring nodes, without bias. That keeps its mean, needs only its
distribution function (so an infinite density at 0 does no harm), and errs by the square of the spacing.
"""

from collections.abc import Callable, Iterator

import numpy as np

from sparewise.support.arrays import Floats, Ints
from sparewise.support.lazy import special
from sparewise.support.watch import checkpoint

Cdf = Callable[[Floats], Floats]

_DAMPING = 1e4  # across the lattice; with threefold padding, aliasing and rounding are each near 1e-12
_BLOCK = 1_000_000


def rounded_life(cdf: Cdf, spacing: float, cells: int) -> Floats:
    """The chance that a life is rounded to each of the nodes 0, 1, ..., `cells`."""
    points, weights = special.roots_sh_legendre(5)
    means = cdf((np.arange(cells + 1)[:, None] + points) * spacing) @ weights
    halves = 0.5 ** np.arange(1, 60)  # the first cell is cut finer and finer towards 0
    means[0] = cdf(halves[:, None] * (1 + points) * spacing) @ weights @ halves
    return np.maximum(np.diff(means, prepend=0), 0)


class Lattice:
    """Convolution with the sum of any number of lives, by damped Fourier transforms."""

    def __init__(self, cdf: Cdf, spacing: float, cells: int) -> None:
        from scipy import fft

        self.times = np.arange(cells + 1) * spacing
        self._fft, self._size = fft, fft.next_fast_len(3 * (cells + 1), real=True)
        self._damping = _DAMPING ** -(np.arange(cells + 1) / cells)
        self._life = self._forward(rounded_life(cdf, spacing, cells))
        self._step = self._forward(np.append(0.5, np.ones(cells)))  # a jump at 0 counts half

    def convolved(self, values: Floats, most: int) -> Iterator[tuple[Ints, Floats]]:
        """Blocks of counts i from 1 to `most`, with a row of E[values(x − sum of i lives)] at the nodes for each."""
        spectrum, rows = self._forward(values), max(_BLOCK // self._size, 1)
        for first in range(1, most + 1, rows):
            checkpoint()
            counts = np.arange(first, min(first + rows, most + 1))
            spectra = np.empty((len(counts), len(spectrum)), complex)
            for row in spectra:
                spectrum = np.multiply(spectrum, self._life, out=row)
            spectrum = np.where(np.abs(spectrum) < 1e-60, 0, spectrum)  # denormal numbers are slow
            yield counts, self._backward(spectra)

    def renewals(self) -> Floats:
        """One more than the expected number of failures by each node."""
        return self._backward(self._step / (1 - self._life))

    def sum_cdfs(self, smallest: float) -> Floats:
        """The chance that i lives end by the last node, for i = 1, 2, ... until it falls below `smallest`."""
        last = np.zeros(len(self.times))
        last[-1] = 1
        twice = np.where(np.isin(2 * np.arange(len(self._life)), (0, self._size)), 1, 2)
        reading = twice * np.conj(self._fft.rfft(last, self._size)) * _DAMPING / self._size
        spectrum, life, chances = self._step * reading, self._life, [1.0]
        while chances[-1] >= max(smallest, 1e-10):
            spectrum = spectrum * life
            chances.append(float(spectrum.real.sum()))
            if len(chances) % 64 == 0:
                alive = np.abs(spectrum) > 1e-30
                spectrum, life = spectrum[alive], life[alive]
        return np.clip(chances[1:], 0, 1)

    def _forward(self, values: Floats) -> np.ndarray:
        return self._fft.rfft(values * self._damping, self._size)

    def _backward(self, spectra: np.ndarray) -> Floats:
        return self._fft.irfft(spectra, self._size)[..., : len(self.times)] / self._damping
