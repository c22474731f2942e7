# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# A sensor to calibrate, and a measure of the result

flawed_sensor=(--set 'size 300x256' --set 'columns 4,12' --set 'noise 1' --set 'dark 15'
	--set 'odd-even 8' --set 'shading 0.1')

# flatness FILE PERIOD: the columns' worst rms deviation, the colours' spread, and their mean.
# A PERIOD of 2 is a mosaic, whose lines are told apart.
flatness() {
	od -An -v -tu2 -w$((600 * ($2 == 2 ? 2 : $2))) "$1" | awk -v period="$2" '
		{ for (i = 1; i <= NF; i++) sum[i] += $i; columns = NF }
		END {
			for (i = 1; i <= columns; i++) {
				c = (i - 1) % period + (period == 2 && i > 300 ? 2 : 0)
				n[c]++; s[c] += sum[i] / NR; ss[c] += (sum[i] / NR) ^ 2
			}
			low = 1e9
			for (c in n) {
				mean = s[c] / n[c]
				rms = sqrt(ss[c] / n[c] - mean ^ 2) / mean
				if (rms > worst) worst = rms
				if (mean < low) low = mean
				if (mean > high) high = mean
			}
			printf "pattern=%f spread=%f mean=%f\n", worst, high / low - 1, low
		}'
}
