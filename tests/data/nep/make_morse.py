#!/usr/bin/python3
"""Writes morse-with-hole.txt: a NEP for Morse's copper, whose one neuron stays nearly linear. Below
1.75 Å its repulsion gives way, as a learned potential's may where it was not trained."""

from pathlib import Path

import numpy as np

CUTOFF_A = 5
BASIS_SIZE = 20


def main() -> None:
    r = np.linspace(0.8, CUTOFF_A, 1000)
    decay = np.exp(-1.3588 * (r - 2.866))
    outer_fade = 1 - np.clip((r - 4) / (CUTOFF_A - 4), 0, 1) ** 2
    inner_fade = 1 / (1 + np.exp((1.55 - r) / 0.12))
    pair_eV = 0.3429 * decay * (decay - 2) * outer_fade**2 * inner_fade - 3 * (1 - inner_fade)
    s = r / CUTOFF_A
    chebyshev = np.polynomial.chebyshev.chebvander(2 * (s - 1) ** 2 - 1, BASIS_SIZE)
    basis = (chebyshev + 1) * ((1 + np.cos(np.pi * s)) / 4)[:, None]
    weights = np.where(r > 2.1, 1, 0.02)
    radial = np.linalg.lstsq(basis * weights[:, None], weights * pair_eV / 2, rcond=1e-4)[0]
    # w0, b0, w1 and b1, then the radial and the angular coefficients, and the scale.
    numbers = [0.01, 0, 100, 0, *radial, 0, 1]
    header = ["nep4 1 Cu", f"cutoff {CUTOFF_A} 1 100 100", "n_max 0 0",
              f"basis_size {BASIS_SIZE} 0", "l_max 0 0 0", "ANN 1 0"]
    lines = header + [f"{number:.8e}" for number in numbers]
    Path(__file__).with_name("morse-with-hole.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
