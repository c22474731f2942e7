# SPDX-License-Identifier: GPL-2.0-only
"""correct.py SECONDS: does with numpy what correct.c has done in that time."""

import sys
import time

import numpy as np


def time_numpy(lines_at_once: int) -> float:
    codes = np.fromfile("codes", "<u2")
    dark = np.fromfile("dark", np.float32)
    gain = np.fromfile("gain", np.float32)
    chunks = codes.reshape(-1, lines_at_once, dark.size)
    picture = np.ones_like(chunks)
    masked = np.empty_like(chunks[0])
    work = np.empty(masked.shape, np.float32)

    began = time.perf_counter()
    for chunk, out in zip(chunks, picture):
        np.bitwise_and(chunk, 4095, out=masked)
        np.subtract(masked, dark, out=work)
        work *= gain
        work += np.float32(0.5)
        np.clip(work, 0, 65535, out=work)
        out[:] = work
    took = time.perf_counter() - began

    if not np.array_equal(picture.ravel(), np.fromfile("picture", np.uint16)):
        sys.exit("numpy's picture differs")
    return took


def main() -> None:
    ours = float(sys.argv[1])
    theirs = min(time_numpy(lines) for lines in (1, 4, 1024) * 3)
    millions = np.fromfile("codes", "<u2").size / 1e6
    print(f"Correction: {millions / ours:.0f} MS/s, "
          f"{millions / ours / 28.6:.0f} times the fastest chip, "
          f"{theirs / ours:.1f} times numpy's {millions / theirs:.0f} MS/s")


main()
