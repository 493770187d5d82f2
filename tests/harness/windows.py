"""The geometry of a band: a ring sector in the complex plane or, at DC, an interval."""

import numpy as np
import numpy.typing as npt

from harness.results import Bands, Reals

Responses = npt.NDArray[np.complex128]


def magnitude_excess(y: Responses, bands: Bands) -> Reals:
    """How far |y| lies outside the band; 0 inside."""
    return np.asarray(np.maximum(0, np.maximum(bands["mag_lo"] - abs(y), abs(y) - bands["mag_hi"])))


def phase_excess(y: Responses, bands: Bands) -> Reals:
    """The least turn, in radians, that takes y into the band; 0 inside."""
    lo, hi = np.radians(bands["phase_lo"]), np.radians(bands["phase_hi"])
    bounded = np.isfinite(lo) & np.isfinite(hi)
    lo, hi = np.where(bounded, lo, -np.pi), np.where(bounded, hi, np.pi)
    off_centre = abs(np.angle(y * np.exp(-0.5j * (lo + hi))))
    return np.asarray(np.maximum(0, off_centre - (hi - lo) / 2))


def distance(y: Responses, bands: Bands, with_phase: bool = True) -> Reals:
    """From y to the nearest point whose magnitude and phase both lie in the band."""
    turn = phase_excess(y, bands) if with_phase else np.zeros(y.shape)
    along, across = abs(y) * np.cos(turn), abs(y) * np.sin(turn)
    nearest = np.clip(along, np.maximum(bands["mag_lo"], 0), bands["mag_hi"])
    miss = np.asarray(np.hypot(along - nearest, across))
    if bands.dc:
        dc = y[..., 0].real
        miss[..., 0] = abs(dc - np.clip(dc, bands["mag_lo"][:, 0], bands["mag_hi"][:, 0]))
    return miss
