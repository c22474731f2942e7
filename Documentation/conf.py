# SPDX-License-Identifier: GPL-2.0-only
project = "ccd-afe"
author = "ccd-afe maintainers"
html_show_copyright = False
highlight_language = "none"
