"""Writes test/fixtures/reference.json: each case's density, tails and moments, by mpmath.

Run it after `npm run build`. The library only chooses the points, which are its quantiles.
Every expected value comes from the formulas here, at 60 digits.
"""

import json
import subprocess
from pathlib import Path

import mpmath as mp
from mpmath import exp, inf, log, loggamma, mpf, nan, pi, sqrt

mp.mp.dps = 60
ROOT = Path(__file__).resolve().parent.parent
TAILS = [1e-300, 1e-100, 1e-20, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.49]


def both(tail, upper):
    return (1 - tail, tail) if upper else (tail, 1 - tail)


def outward(pdf, x, mode, width, low, high):
    """Both tails of a bell-shaped density, by quadrature away from its mode."""
    upper = x > mode
    step = width / max(1, abs(x - mode) / width) * (1 if upper else -1)
    knots = sorted({min(max(x + step * k, low), high) for k in (0, 1, 2, 4, 8, 16, 32, 64, 128, 256)})
    top = pdf(x)
    return both(top * mp.quad(lambda t: pdf(t) / top, knots, method="gauss-legendre"), upper)


def gamma_pdf(a, x):
    return exp((a - 1) * log(x) - x - loggamma(a))


def gamma_tails(a, x):
    if a > 1000 and abs(x / a - 1) < 0.5:
        return outward(lambda t: gamma_pdf(a, t), x, a - 1, sqrt(a), 0, inf)
    if x > a:
        return both(mp.gammainc(a, x, inf, regularized=True), True)
    return both(mp.gammainc(a, 0, x, regularized=True), False)


def beta_pdf(a, b, x, y):
    return exp((a - 1) * log(x) + (b - 1) * log(y) + loggamma(a + b) - loggamma(a) - loggamma(b))


def beta_series(a, b, x, y):
    total = term = mpf(1)
    k = 0
    while term > total * mp.eps:
        term *= (a + b + k) * x / (a + 1 + k)
        total += term
        k += 1
    return total * x * y * beta_pdf(a, b, x, y) / a


def beta_tails(a, b, x, y):
    if min(a, b) > 1000:
        width = sqrt(a * b / (a + b) ** 3)
        return outward(lambda t: beta_pdf(a, b, t, 1 - t), x, a / (a + b), width, 0, 1)
    # The series has only positive terms, and the extra digits pay for the complement.
    with mp.workdps(400):
        x, y = (x, 1 - x) if x < y else (1 - y, y)
        flip = y < x if max(a, b) > 1e4 else x > a / (a + b) and y < 0.9
        return both(beta_series(b, a, y, x) if flip else beta_series(a, b, x, y), flip)


def law(pdf, tails, mean, variance, location=0, scale=1):
    standard = lambda x: (x - location) / scale
    return (lambda x: pdf(standard(x)) / scale, lambda x: tails(standard(x)), location + scale * mean, scale**2 * variance)


def by_hazard(hazard):
    return -mp.expm1(-hazard), exp(-hazard)


def uniform(min=0, max=1):
    width = mpf(max - min)
    return (lambda x: 1 / width, lambda x: ((x - min) / width, (max - x) / width), (min + max) / 2, width**2 / 12)


def normal(mean=0, sd=1):
    return law(mp.npdf, lambda z: (mp.ncdf(z), mp.ncdf(-z)), 0, 1, mean, sd)


def halfNormal(scale):
    return law(lambda z: 2 * mp.npdf(z), lambda z: (mp.erf(z / sqrt(2)), 2 * mp.ncdf(-z)), sqrt(2 / pi), 1 - 2 / pi, 0, scale)


def logNormal(mu=0, sigma=mpf(1)):
    pdf, tails, _, _ = normal(mu, sigma)
    return (lambda x: pdf(log(x)) / x, lambda x: tails(log(x)), exp(mu + sigma**2 / 2), mp.expm1(sigma**2) * exp(2 * mu + sigma**2))


def gamma(shape, rate=mpf(1), scale=1):
    return law(lambda z: gamma_pdf(shape, z), lambda z: gamma_tails(shape, z), shape, shape, 0, scale / rate)


def exponential(rate=mpf(1)):
    return gamma(mpf(1), rate)


def chiSquared(df):
    return gamma(df / 2, scale=2)


def beta(alpha, beta, low=0, high=1):
    width, total = high - low, alpha + beta
    shares = lambda x: ((x - low) / width, (high - x) / width)
    return (
        lambda x: beta_pdf(alpha, beta, *shares(x)) / width,
        lambda x: beta_tails(alpha, beta, *shares(x)),
        low + width * alpha / total,
        width**2 * alpha * beta / total**2 / (total + 1),
    )


def pert(min, mode, max):
    return beta(1 + 4 * (mode - min) / (max - min), 1 + 4 * (max - mode) / (max - min), min, max)


def semicircle(radius):
    return beta(mpf(1.5), mpf(1.5), -radius, radius)


def poisson_mixture(m, term):
    """Sums Poisson(j; m) times each entry of term(j), until the weights cannot matter."""
    weights = [(j, exp(j * log(m) - m - loggamma(j + 1))) for j in range(int(4 * m + 1500))] if m else [(0, 1)]
    rows = [[weight * value for value in term(j)] for j, weight in weights if weight > mpf("1e-700")]
    return [mp.fsum(column) for column in zip(*rows)]


def noncentralF(df1, df2, lambda_):
    a, b, m = df1 / 2, df2 / 2, lambda_ / 2
    shares = lambda z: (z / (1 + z), 1 / (1 + z))
    pdf = lambda z: poisson_mixture(m, lambda j: [beta_pdf(a + j, b, *shares(z)) / (1 + z) ** 2])[0]

    def tails(z):
        # Each tail moves by one density term from one shape to the next.
        x, y = shares(z)
        if m == 0:
            return beta_tails(a, b, x, y)
        with mp.workdps(400):
            x, y = (x, 1 - x) if x < y else (1 - y, y)
            lower, step = [beta_tails(a, b, x, y)[0]], x * y * beta_pdf(a, b, x, y) / a
            for j in range(int(4 * m + 1500)):
                lower.append(lower[-1] - step)
                step *= x * (a + b + j) / (a + j + 1)
            rows = [(value, 1 - value) for value in lower]
        return poisson_mixture(m, lambda j: rows[j])

    mean = (a + m) / (b - 1) if b > 1 else inf
    second = ((a + m) ** 2 + a + 2 * m) / (b - 1) / (b - 2) if b > 2 else None
    return law(pdf, tails, mean, second - mean**2 if second else inf, 0, df2 / df1)


def fisherF(df1, df2):
    return noncentralF(df1, df2, mpf(0))


def noncentralChiSquared(df, lambda_):
    a, m = df / 2, lambda_ / 2
    if m == 0:
        return chiSquared(df)
    pdf = lambda z: exp(-z - m) * (z / m) ** ((a - 1) / 2) * mp.besseli(a - 1, 2 * sqrt(m * z))
    if m > 1000:
        tails = lambda z: outward(pdf, z, a + m, sqrt(a + 2 * m), 0, inf)
    else:
        tails = lambda z: poisson_mixture(m, lambda j: gamma_tails(a + j, z))
    return law(pdf, tails, a + m, a + 2 * m, 0, 2)


def studentT(df, location=0, scale=1):
    def tails(z):
        beyond = beta_tails(mpf(0.5), df / 2, z * z / (df + z * z), df / (df + z * z))[1] / 2
        return both(beyond, z > 0)

    pdf = lambda z: exp(loggamma((df + 1) / 2) - loggamma(df / 2) - (df + 1) / 2 * mp.log1p(z * z / df)) / sqrt(pi * df)
    return law(pdf, tails, 0 if df > 1 else nan, df / (df - 2) if df > 2 else inf if df > 1 else nan, location, scale)


def cauchy(location=0, scale=1):
    return law(lambda z: 1 / (pi * (1 + z * z)), lambda z: both(mp.acot(abs(z)) / pi, z > 0), nan, nan, location, scale)


def laplace(location, scale):
    return law(lambda z: exp(-abs(z)) / 2, lambda z: both(exp(-abs(z)) / 2, z > 0), 0, 2, location, scale)


def logistic(location, scale):
    return law(lambda z: exp(-z) / (1 + exp(-z)) ** 2, lambda z: (1 / (1 + exp(-z)), 1 / (1 + exp(z))), 0, pi**2 / 3, location, scale)


def gumbel(location, scale):
    return law(lambda z: exp(-z - exp(-z)), lambda z: by_hazard(exp(-z))[::-1], mp.euler, pi**2 / 6, location, scale)


def weibull(shape, scale=1):
    mean = mp.gamma(1 + 1 / shape)
    pdf = lambda z: shape * z ** (shape - 1) * exp(-(z**shape))
    return law(pdf, lambda z: by_hazard(z**shape), mean, mp.gamma(1 + 2 / shape) - mean**2, 0, scale)


def inverse_power_curve(z, shape):
    return mp.log1p(shape * z) / shape if shape else z


def generalizedPareto(shape, location=0, scale=1):
    h = lambda z: inverse_power_curve(z, shape)
    mean = 1 / (1 - shape) if shape < 1 else inf
    variance = mean**2 / (1 - 2 * shape) if shape < 0.5 else inf
    return law(lambda z: exp(-(1 + shape) * h(z)), lambda z: by_hazard(h(z)), mean, variance, location, scale)


def generalizedExtremeValue(shape, location=0, scale=1):
    h = lambda z: inverse_power_curve(z, shape)
    with mp.workdps(700):
        mean = mp.euler if shape == 0 else (mp.gamma(1 - shape) - 1) / shape if shape < 1 else inf
        variance = pi**2 / 6 if shape == 0 else (mp.gamma(1 - 2 * shape) - mp.gamma(1 - shape) ** 2) / shape**2 if shape < 0.5 else inf
    pdf = lambda z: exp(-(1 + shape) * h(z) - exp(-h(z)))
    return law(pdf, lambda z: by_hazard(exp(-h(z)))[::-1], mean, variance, location, scale)


def logLogistic(shape, scale=1):
    moment = lambda r: (r * pi / shape) / mp.sin(r * pi / shape) if shape > r else inf
    pdf = lambda z: shape * z ** (shape - 1) / (1 + z**shape) ** 2
    tails = lambda z: (1 / (1 + z**-shape), 1 / (1 + z**shape))
    return law(pdf, tails, moment(1), moment(2) - moment(1) ** 2 if shape > 2 else inf, 0, scale)


def logUniform(min, max):
    span = log(max / min)
    mean = (max - min) / span
    return lambda x: 1 / (x * span), lambda x: (log(x / min) / span, log(max / x) / span), mean, (max**2 - min**2) / (2 * span) - mean**2


def skewNormal(shape, location=0, scale=1):
    def tails(z):
        # Owen's integral, over the angle from atan(shape) to a right angle.
        a = shape if z < 0 else -shape
        ends = sorted({max(a, 0) + mpf(2) ** i / max(1, z * z * (1 + abs(a))) for i in range(-6, 90)} | {max(a, 0)})
        owen = lambda x: exp(-z * z * (x * x - max(a, 0) ** 2) / 2) / (1 + x * x)
        beyond = mp.quad(owen, ends + [inf]) * exp(-z * z * (1 + max(a, 0) ** 2) / 2) / pi
        if a < 0:
            beyond += mp.quad(owen, sorted({0, -a} | {end for end in ends if end < -a})) * exp(-z * z / 2) / pi
        return both(beyond, z >= 0)

    mean = sqrt(2 / pi) * shape / sqrt(1 + shape**2)
    return law(lambda z: 2 * mp.npdf(z) * mp.ncdf(shape * z), tails, mean, 1 - mean**2, location, scale)


def rayleigh(scale):
    return weibull(mpf(2), scale * sqrt(2))


def pareto(shape, scale=1):
    variance = shape / (shape - 1) ** 2 / (shape - 2) if shape > 2 else inf
    mean = shape / (shape - 1) if shape > 1 else inf
    return law(lambda z: shape / z ** (shape + 1), lambda z: by_hazard(shape * log(z)), mean, variance, 0, scale)


def inverseGamma(shape, scale=1):
    variance = 1 / (shape - 1) ** 2 / (shape - 2) if shape > 2 else inf
    mean = 1 / (shape - 1) if shape > 1 else inf
    return law(lambda z: gamma_pdf(shape, 1 / z) / z**2, lambda z: gamma_tails(shape, 1 / z)[::-1], mean, variance, 0, scale)


def triangular(min, mode, max):
    width = max - min
    rising = lambda x: x < mode or mode == max
    pdf = lambda x: 2 / width * ((x - min) / (mode - min) if rising(x) else (max - x) / (max - mode))

    def tails(x):
        with mp.workdps(400):
            return both((x - min) ** 2 / (mode - min) / width, False) if rising(x) else both((max - x) ** 2 / (max - mode) / width, True)

    return pdf, tails, (min + mode + max) / 3, (min**2 + mode**2 + max**2 - min * mode - min * max - mode * max) / 18


def inverseGaussian(mean, shape):
    def tails(x):
        root = sqrt(shape / x)
        reflected = exp(2 * shape / mean) * mp.ncdf(-root * (x / mean + 1))
        return mp.ncdf(root * (x / mean - 1)) + reflected, mp.ncdf(-root * (x / mean - 1)) - reflected

    pdf = lambda x: sqrt(shape / (2 * pi * x**3)) * exp(-shape * (x - mean) ** 2 / (2 * mean**2 * x))
    return pdf, tails, mean, mean**3 / shape


def vonMises(kappa, mean=0):
    # The support ends at the double nearest to π.
    end, width = mpf(float(pi)), 1 / sqrt(kappa + 1)
    pdf = lambda z: exp(kappa * mp.cos(z)) / (2 * pi * mp.besseli(0, kappa))
    variance = 2 * mp.quad(lambda z: z * z * pdf(z), sorted({min(k * width, end) for k in (0, 1, 2, 4, 8, 16, 32)}))
    return law(pdf, lambda z: outward(pdf, z, 0, width, -end, end), 0, variance, mean)


def integers(min, max):
    size = max - min + 1
    return (lambda k: 1 / size, lambda k: ((k - min + 1) / size, (max - k) / size), (min + max) / 2, (size**2 - 1) / 12)


def log_choose(n, k):
    return loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)


def binomial(n, p):
    pdf = lambda k: exp(log_choose(n, k) + k * log(p) + (n - k) * log(1 - p))
    return pdf, lambda k: beta_tails(k + 1, n - k, p, 1 - p)[::-1] if k < n else (1, 0), n * p, n * p * (1 - p)


def betaBinomial(n, alpha, beta):
    log_beta = lambda a, b: loggamma(a) + loggamma(b) - loggamma(a + b)
    pdf = lambda k: exp(log_choose(n, k) + log_beta(k + alpha, n - k + beta) - log_beta(alpha, beta))
    masses = [pdf(0)]
    for k in range(0 if beta == 1 else int(n)):
        masses.append(masses[-1] * (n - k) * (alpha + k) / ((k + 1) * (beta + n - k - 1)))

    def tails(k):
        if beta == 1:
            return both(pdf(k) * (alpha + k) / alpha if k < n else 1, False)
        return mp.fsum(masses[: int(k) + 1]), mp.fsum(masses[int(k) + 1 :])

    total = alpha + beta
    return pdf, tails, n * alpha / total, n * alpha * beta * (total + n) / total**2 / (total + 1)


def bernoulli(p):
    return binomial(mpf(1), p)


def poisson(lambda_):
    return (lambda k: gamma_pdf(k + 1, lambda_), lambda k: gamma_tails(k + 1, lambda_)[::-1], lambda_, lambda_)


def geometric(p):
    return (lambda k: p * (1 - p) ** (k - 1), lambda k: by_hazard(-k * log(1 - p)), 1 / p, (1 - p) / p**2)


def negativeBinomial(r, p):
    pdf = lambda k: exp(log_choose(k + r - 1, k) + r * log(p) + k * log(1 - p))
    return pdf, lambda k: beta_tails(r, k + 1, p, 1 - p), r * (1 - p) / p, r * (1 - p) / p**2


def hypergeometric(population, successes, draws):
    bad, mean = population - successes, draws * successes / population
    pdf = lambda k: exp(log_choose(successes, k) + log_choose(bad, draws - k) - log_choose(population, draws))
    ratio = lambda k: (successes - k) * (draws - k) / ((k + 1) * (bad - draws + k + 1))

    def tails(k):
        upper = k > mean
        total, term, j = mpf(0), pdf(k) * (ratio(k) if upper else 1), k + 1 if upper else k
        while term > total * mpf("1e-25"):
            total += term
            if not upper and j == max(0, draws - bad):
                break
            term, j = (term * ratio(j), j + 1) if upper else (term / ratio(j - 1), j - 1)
        return both(total, upper)

    return pdf, tails, mean, mean * bad / population * (population - draws) / (population - 1)


def zipf(exponent, n=inf):
    def power_sum(s, first, last):
        if last == inf:
            return mp.zeta(s, first) if s > 1 else inf
        if s < 0 and last > 1e6:
            # mpmath's Hurwitz zeta would add up every term here.
            cut = first + 1000
            integral = ((last + 1) ** (1 - s) - cut ** (1 - s)) / (1 - s)
            ends = lambda k: k**-s / 2 + sum(mp.bernoulli(2 * j) / mp.factorial(2 * j) * mp.rf(s, 2 * j - 1) * k ** (1 - s - 2 * j) for j in range(1, 12))
            return mp.fsum(mpf(k) ** -s for k in range(int(first), int(cut))) + integral + ends(mpf(cut)) - ends(last + 1)
        return mp.digamma(last + 1) - mp.digamma(first) if s == 1 else mp.zeta(s, first) - mp.zeta(s, last + 1)

    total = power_sum(exponent, 1, n)
    mean, second = (power_sum(exponent - k, 1, n) / total for k in (1, 2))

    def tails(k):
        with mp.workdps(400 if n == inf else 60):
            return both(power_sum(exponent, k + 1, n) / total, True)

    return lambda k: k**-exponent / total, tails, mean, second - mean**2 if second < inf else inf


def logSeries(p):
    total, rate = -log(1 - p), -log(p)

    def tails(k):
        knots = [0] + [mpf(2) ** i for i in range(-40, 9)]
        integral = mp.quad(lambda t: exp(-t) / -mp.expm1(-rate - t / (k + 1)), knots, method="gauss-legendre")
        return both(p ** (k + 1) / (k + 1) * integral / total, True)

    mean = p / (1 - p) / total
    return lambda k: p**k / k / total, tails, mean, mean / (1 - p) - mean**2


POINTS = """
import * as v from "./dist/index.js";
const [cases, tails] = JSON.parse(process.argv[1]);
console.log(JSON.stringify(cases.map(([family, params]) => {
  const d = v[family](params), { min, max } = d.support;
  const inside = (x) => Math.abs(x) < 1e305 && (d.discrete || (x > min && x < max && Math.abs(x) > 1e-305));
  return [...new Set([...d.quantile(tails), ...d.isf(tails)])].filter(inside).sort((a, b) => a - b);
})));
"""


def number(value):
    value = float(value)
    return value if mp.isfinite(value) else {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}[str(value)]


def reference(case):
    (family, params, extreme), xs = case
    pdf, tails, mean, variance = globals()[family](**{name.replace("lambda", "lambda_"): mpf(float(value)) for name, value in params.items()})
    points = []
    for x in map(mpf, map(float, xs)):
        density = pdf(x)
        points.append([float(x), number(density), number(log(density)), *map(number, tails(x))])
    return {"family": family, "params": params, "extreme": extreme, "mean": number(mean), "variance": number(variance), "points": points}


if __name__ == "__main__":
    from multiprocessing import Pool

    groups = json.loads((ROOT / "test/fixtures/cases.json").read_text())
    cases = [(family, params, kind == "extreme") for kind in groups for family in groups[kind] for params in groups[kind][family]]
    points = json.loads(subprocess.check_output(["node", "--input-type=module", "-e", POINTS, json.dumps([cases, TAILS])], cwd=ROOT))
    # Rows that are there already are kept. Delete the file to calculate them all again.
    fixture = ROOT / "test/fixtures/reference.json"
    known = {json.dumps([row["family"], row["params"]]): row for row in json.loads(fixture.read_text())} if fixture.exists() else {}
    missing = [case for case in zip(cases, points) if json.dumps(case[0][:2]) not in known]
    with Pool() as pool:
        known.update((json.dumps(case[:2]), row) for (case, _), row in zip(missing, pool.map(reference, missing, chunksize=1)))
    rows = [known[json.dumps(case[:2])] for case in cases]
    fixture.write_text("[\n" + ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows) + "\n]\n")
