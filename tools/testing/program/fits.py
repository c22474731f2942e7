#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""fits.py FILE EXPRESSION...: prints each, as astropy reads the file.

The header is "h", and the data "d", with its top row first.
"""

import sys

import numpy as np
from astropy.io import fits  # type: ignore[import]

d, h = fits.getdata(sys.argv[1], header=True)
if h.get("ROWORDER", "BOTTOM-UP") == "BOTTOM-UP":
    d = np.flip(d, axis=-2)
print(*(eval(expression) for expression in sys.argv[2:]))
