#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Takes one frame from an AD9806 with libiio 0.x, as a numpy array."""

import sys

import iio  # type: ignore[import]
import numpy as np
import numpy.typing as npt


def take_frame(uri: str, width: int, height: int) -> npt.NDArray[np.uint16]:
    context = iio.Context(uri)
    context.set_timeout(60000)
    chip = context.find_device("ad9806")
    if chip is None:
        sys.exit("frame: no AD9806 found")

    def number(name: str) -> int:
        return int(chip.attrs[name].value)

    if number("capture_running"):
        sys.exit("frame: another program is capturing")
    channel = chip.find_channel("voltage0")
    channel.attrs["hardwaregain"].value = "6dB"

    ours = number("capture_count") + 1
    channel.enabled = True
    buffer = iio.Buffer(chip, width * height)
    buffer.refill()
    # A restart clears overrun_count, so that is read first.
    if number("overrun_count"):
        sys.exit("frame: samples were lost")
    if number("capture_count") != ours:
        sys.exit("frame: another program restarted the capture")

    return np.frombuffer(buffer.read(), "<u2").reshape(height, width)


if __name__ == "__main__":
    frame = take_frame(sys.argv[1] if sys.argv[1:] else "local:", 640, 480)
    print(f"mean {frame.mean():.1f}")
