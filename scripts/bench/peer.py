"""ssAMP-BGFD with EM in vectorised NumPy: the peer of `npm run bench`.

It answers one JSON request a line on standard input, so that the benchmark can take turns with it.
"""

import json
import math
import sys
import time

import numpy as np

BETA = 0.95
JUMPS = np.array([[0.0], [1.0]])


class LazyGaussian:
    """The method of src/operators/lazy.ts in its plain form, on BLAS. It keeps orthonormal inputs and their images, each way."""

    __array_ufunc__ = None

    def __init__(self, rows, cols, most, random):
        self.shape, self.random = (rows, cols), random
        self.inputs = [np.empty((most, cols)), np.empty((most, rows))]
        self.images = [np.empty((most, rows)), np.empty((most, cols))]
        self.counts = [0, 0]

    def product(self, side, x):
        k, j = self.counts[side], self.counts[1 - side]
        V, U = self.inputs[side][:k], self.inputs[1 - side][:j]
        c = V @ x
        v = x - c @ V
        # A second pass is needed only if the first has cancelled much.
        if v @ v < 1e-4 * (c @ c):
            more = V @ v
            v -= more @ V
            c += more
        size = math.sqrt(v @ v)
        v /= size
        g = self.random.standard_normal(U.shape[1]) * self.shape[0] ** -0.5
        self.inputs[side][k] = v
        self.images[side][k] = g + (self.images[1 - side][:j] @ v - U @ g) @ U
        self.counts[side] += 1
        return np.append(c, size) @ self.images[side][: k + 1]

    def __matmul__(self, x):
        return self.product(0, x)

    def __rmatmul__(self, r):
        return self.product(1, r)


def initial_prior(H, y):
    rate = H.shape[0] / H.shape[1]
    best = -math.inf
    for z in range(1, 41):
        t = (1 + z * z) * math.erfc(z / math.sqrt(2)) / 2 - z * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        best = max(best, (1 - 2 * t / rate) / (1 + z * z - 2 * t))
    q = rate * best
    return q, 0.99 * (y @ y) / (q * (H.shape[1] if isinstance(H, LazyGaussian) else np.vdot(H, H)))


def chain_step(rho, m, v, theta, q, s):
    """phi and zeta, for both directions at once."""
    d = rho - m
    stay = v + theta
    jump = stay + s
    gap = s / (stay * jump)
    d2 = d * d
    odds = (1 - q) / q * np.sqrt(jump / stay) * np.exp(np.maximum(-0.5 * d2 * gap, -300))
    lift = theta * gap / (1 + odds)
    g = v / stay + lift
    return m + g * d, theta * g + odds * lift * lift * d2


def site_posterior(rho, m, v, theta, q, s):
    """eta and gamma, with the four components along the two leading axes."""
    d_right, d_left = m - rho
    a = (v[0] + s * JUMPS)[:, None]
    b = (v[1] + s * JUMPS)[None]
    ab = a * b
    inverse = 1 / (ab + (a + b) * theta)
    misfit = ((theta * (d_right - d_left) ** 2 + b * d_right**2) + a * d_left**2) * inverse
    prior = (q / (1 - q)) ** (JUMPS + JUMPS.T)[..., None]
    w = prior * np.sqrt(inverse) * np.exp(np.maximum(0.5 * (misfit[1, 1] - misfit), -300))
    w /= w.sum((0, 1))
    inverse *= theta
    pull = (b * d_right + a * d_left) * inverse
    mean = np.einsum("jki,jki->i", w, pull)
    return rho + mean, np.einsum("jki,jki->i", w, ab * inverse + (pull - mean) ** 2)


def ssamp_em(H, y):
    """Yields the estimate of each iteration."""
    rows, cols = H.shape
    q, s = initial_prior(H, y)
    x, r = np.zeros(cols), y
    m, v = np.zeros((2, cols)), np.full((2, cols), s)
    while True:
        rho = x + r @ H
        theta = r @ r / rows
        phi, zeta = chain_step(rho, m, v, theta, q, s)
        m[0, 1:], m[1, :-1] = phi[0, :-1], phi[1, 1:]
        v[0, 1:], v[1, :-1] = zeta[0, :-1], zeta[1, 1:]
        v[0, 0] = v[1, -1] = s
        x, gamma = site_posterior(rho, m, v, theta, q, s)
        r = (1 - BETA + BETA * gamma.sum() / (rows * theta)) * r + BETA * (y - H @ x)

        u2 = (rho[1:] - rho[:-1]) ** 2
        gain = s / (s + 2 * theta)
        odds = (1 - q) / q * math.sqrt(1 + s / (2 * theta))
        pi = 1 / (1 + odds * np.exp(np.maximum(u2 * (-gain / (4 * theta)), -300)))
        jumps = pi.sum()
        q, s = jumps / (cols - 1), gain * gain * (pi @ u2) / jumps + 2 * theta * gain
        yield x


def solve(H, y):
    previous = np.zeros(H.shape[1])
    for iteration, x in enumerate(ssamp_em(H, y), 1):
        change = x - previous
        if iteration == 2000 or not change @ change >= 1e-14 * (previous @ previous):
            return iteration
        previous = x


class Peer:
    def describe(self):
        blas = getattr(np.__config__, "CONFIG", {}).get("Build Dependencies", {}).get("blas", {})
        return f"NumPy {np.__version__} on {blas.get('name', 'the system BLAS')} {blas.get('version', '')}".strip()

    def golden(self, folder):
        """The largest relative error against the authors' trajectories."""
        errors = []
        for name, runs in json.load(open(f"{folder}/ssamp.json")).items():
            data = json.load(open(f"{folder}/{name}.json"))
            truth = np.array(data["x0"])
            estimates = ssamp_em(np.reshape(data["H"], (data["M"], data["N"])), np.array(data["y"]))
            for expected, x in zip(runs["ssamp_em"]["nmse"], estimates):
                errors.append(abs(np.sum((x - truth) ** 2) / (truth @ truth) / expected - 1))
        return max(errors)

    def load(self, path, rows, cols):
        """Reads H by rows, then y, as doubles."""
        numbers = np.fromfile(path)
        self.H, self.y = numbers[: rows * cols].reshape(rows, cols), numbers[rows * cols :]
        self.single = self.H.astype(np.float32)

    def products(self, repeats, single):
        H = self.single if single else self.H
        x, r = np.ones(H.shape[1], H.dtype), self.y.astype(H.dtype)
        H @ x  # brings H back into the cache
        start = time.perf_counter()
        for _ in range(repeats):
            H @ x, r @ H
        return (time.perf_counter() - start) / repeats

    def read(self, repeats):
        """The time to read as many bytes as the 16-bit matrix has: a single BLAS product does next to nothing else."""
        half = self.single[: len(self.single) // 2]
        x = np.ones(half.shape[1], np.float32)
        half @ x
        start = time.perf_counter()
        for _ in range(repeats):
            half @ x
        return (time.perf_counter() - start) / repeats

    def iterations(self, repeats):
        estimates = ssamp_em(self.H, self.y)
        next(estimates)
        start = time.perf_counter()
        for _ in range(repeats):
            next(estimates)
        return (time.perf_counter() - start) / repeats

    def trial(self, q):
        """Draws an instance of the loaded size, on the clock, but solves the loaded one: the one that we solved."""
        rows, cols = self.H.shape
        start = time.perf_counter()
        random = np.random.default_rng()
        H = random.standard_normal((rows, cols))
        H *= rows**-0.5
        x = np.cumsum(random.standard_normal(cols) * (random.random(cols) < q))
        H @ x + 1e-5 * random.standard_normal(rows)
        solve(self.H, self.y)
        return time.perf_counter() - start

    def lazy_trial(self, cols):
        """Draws case (b) on a lazy matrix, and solves it to -40 dB."""
        start = time.perf_counter()
        random = np.random.default_rng(1)
        H = LazyGaussian(cols // 2, cols, 40, random)
        x = np.cumsum(random.standard_normal(cols) * (random.random(cols) < 0.05))
        y = H @ x + 1e-5 * random.standard_normal(cols // 2)
        for iteration, estimate in enumerate(ssamp_em(H, y), 1):
            if np.sum((estimate - x) ** 2) <= 1e-4 * (x @ x):
                return {"seconds": time.perf_counter() - start, "iterations": iteration}

    def lazy_products(self, cols, count):
        """The time of so many products each way, with new inputs."""
        random = np.random.default_rng(1)
        H = LazyGaussian(cols // 2, cols, count, random)
        x = random.standard_normal(cols)
        start = time.perf_counter()
        for _ in range(count):
            x = (H @ x) @ H
        return time.perf_counter() - start


if __name__ == "__main__":
    peer = Peer()
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        print(json.dumps(getattr(peer, method)(*arguments)), flush=True)
