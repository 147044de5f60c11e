"""Writes delayed-exponential.csv with mpmath, from Kummer's function at 80 digits."""

import itertools
from pathlib import Path

import mpmath as mp

mp.mp.dps = 80
lines = ["time_ps,rate_per_ps,latency_ps,latency_shape,log_density,log_survival,log_cdf"]
for shape, rate, time in itertools.product(("0.3", "2", "40", "20000"), ("1e-8", "0.05", "2", "300", "1e5"),
                                           ("0.2", "0.99", "60")):
    s, k, t = mp.mpf(shape), mp.mpf(rate), mp.mpf(time)
    b = s  # The mean latency is 1 ps.
    waiting = ((b * t) ** s * mp.exp(-b * t) / mp.gamma(s + 1)
               * mp.hyp1f1(1, s + 1, (b - k) * t, maxterms=10**7, maxprec=10**5))
    over = ((b * t) ** s * mp.exp(-b * t) / mp.gamma(s + 1)
            * mp.hyp1f1(1, s + 1, b * t, maxterms=10**7))
    left = 1 - over if over < 0.5 else mp.gammainc(s, b * t, mp.inf, regularized=True)
    logs = (mp.log(k * waiting), mp.log(left + waiting), mp.log(over - waiting))
    lines.append(",".join([time, rate, "1", shape, *(mp.nstr(each, 14) for each in logs)]))
Path(__file__).with_name("delayed-exponential.csv").write_text("\n".join(lines) + "\n")
