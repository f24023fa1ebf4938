"""Works out each group of a dose-response study with statsmodels and SciPy, and prints the figures as JSON.

Usage: reference.py FILE, with the columns study, dose and count.
"""
import json
import sys

import numpy
import pandas
from scipy.optimize import least_squares
from statsmodels.api import OLS
from statsmodels.stats.anova import anova_lm

results = {}
for name, rows in pandas.read_csv(sys.argv[1]).groupby("study"):
    dose, y = rows["dose"].to_numpy(float), numpy.log10(rows["count"].to_numpy(float))
    levels = numpy.unique(dose)
    line = OLS(y, numpy.vander(dose, 2, increasing=True)).fit()
    means = OLS(y, numpy.column_stack([numpy.ones(len(dose))] + [-1.0 * (dose == each) for each in levels[1:]])).fit()
    larger = means if len(dose) > len(levels) else OLS(y, numpy.vander(dose, 3, increasing=True)).fit()
    curve = least_squares(lambda x: x[0] - (dose / x[1]) ** x[2] - y, [y[0], -1 / line.params[1], 1],
                          bounds=([-50, 1e-6, 0.05], [50, 1e6, 20]), xtol=1e-14, ftol=1e-14, gtol=1e-14)
    results[name] = {
        "reductions": list(means.params[1:]),
        "intervals": means.conf_int()[1:].tolist() if larger is means else None,
        "d90": -1 / line.params[1],
        "d90_interval": list(-1 / line.conf_int()[1]),
        "misfit_p": anova_lm(line, larger)["Pr(>F)"][1],
        "weibull": list(curve.x[1:]),
    }
print(json.dumps(results))
