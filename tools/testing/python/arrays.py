# SPDX-License-Identifier: GPL-2.0-only
"""An ICX453, whose stream has two rows in each line."""

import numpy as np

from ccd_afe import Camera
from rig import by_program, run, same, state


def test_a_region_of_a_mosaic_is_the_programs(cam: Camera) -> None:
    same((cam.sensor, cam.sensor_size, cam.size, cam.mosaic),
         ("array", (3000, 2000), (3000, 2000), "GRBG"))
    same(cam.pixel_size, (7.8, 7.8))
    frame = cam.capture(exposure=0.005, region=(1001, 3, 40, 4))
    same((frame.pixels.shape, frame.origin), ((4, 40), (1001, 3)))
    same(cam.size, (3000, 2000))
    cam.close()
    assert np.array_equal(frame.pixels.ravel(),
                          by_program("-e", "5ms", "--region", "1001,3,40,4",
                                     "-T", "60000"))


def test_binning_holds_for_one_call(cam: Camera) -> None:
    cam.set(frame_height=5)
    before = state()
    same(cam.capture(frame_binning=2).binning, (1, 2))
    same(state(), before)
    frame = cam.capture(binning=2, region=(0, 0, 1500, 2))
    same((frame.pixels.shape, frame.binning), ((2, 1500), (2, 2)))
    same((frame.pixel_size, cam.size), ((15.6, 15.6), (3000, 10)))


run(globals())
