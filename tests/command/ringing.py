"""Worldtube files of a ringing Schwarzschild black hole (M = 1), made without our C++ code.

The waves are written in Regge-Wheeler gauge and Schwarzschild coordinates (T, R). They are then
pulled back by a map that makes the slicing depend on time, makes the radius non-areal, and adds
gauge terms. All functions are analytic, so a complex step gives their exact derivatives.
"""

from functools import cache

import h5py
import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import sph_harm

RADIUS = 4.0
AMPLITUDE = 1e-8
DEGREE = {"PhiOdd": 2, "PhiEven": 3}
OMEGA = {"PhiOdd": 0.4, "PhiEven": 0.55}
QUADRUPOLE = np.array([[0.3, 1.0, -0.6], [1.0, -0.8, 0.4], [-0.6, 0.4, 0.5]])
GAUGE = 0.1 * AMPLITUDE * np.random.default_rng(1).normal(size=(4, 3, 3))
PAIRS = {"xx": (0, 0), "xy": (0, 1), "xz": (0, 2), "yy": (1, 1), "yz": (1, 2), "zz": (2, 2)}


def pattern(variable, n):
    """A real harmonic of that variable's degree, with no symmetry."""
    x, y, z = n.T
    if variable == "PhiOdd":
        return np.einsum("pi,ij,pj->p", n, QUADRUPOLE, n)
    return 2 * x * y * z + x * (x * x - 3 * y * y) + 0.2 * y * (4 * z * z - x * x - y * y)


@cache
def profile(variable):
    """Solves (F psi')' = (V - omega^2/F) psi, with F = 1 - 2/R, by Picard's iteration."""
    l, omega = DEGREE[variable], OMEGA[variable]
    lam = (l - 1) * (l + 2)

    def source(r):
        potential = (lam + 2 - 6 / r) / r**2
        if variable == "PhiEven":
            top = lam**2 * (lam + 2 + 6 / r) + 36 / r**2 * (lam + 2 / r)
            potential = top / (r * lam + 6) ** 2
        return (potential - omega**2 / (1 - 2 / r)) * psi(r)

    psi = Chebyshev([1.0], domain=[3.7, 4.7])
    for _ in range(10):
        flux = Chebyshev.interpolate(source, 15, psi.domain).integ(lbnd=4.2, k=0.2)
        slope = Chebyshev.interpolate(lambda r, f=flux: f(r) / (1 - 2 / r), 15, psi.domain)
        psi = slope.integ(lbnd=4.2, k=1)
    return psi


def wave(variable, t, r, by_t=0, by_r=0):
    omega = OMEGA[variable]
    swing = omega**by_t * np.cos(omega * t + by_t * np.pi / 2)
    return AMPLITUDE * swing * profile(variable).deriv(by_r)(r)


def outer(a, b):
    return a[:, :, None] * b[:, None, :]


def schwarzschild(position):
    """The perturbed metric in the coordinates (T, R n)."""
    t, r = position[:, 0], np.sqrt(np.sum(position[:, 1:] ** 2, axis=1))
    n, f, zero = position[:, 1:] / r[:, None], 1 - 2 / r, 0 * r
    dt, dr = np.column_stack([zero + 1, 0 * n]), np.column_stack([zero, n])
    twist = np.column_stack([zero, np.cross(n, 2 * n @ QUADRUPOLE) / r[:, None]])
    h_t = -f * (wave("PhiOdd", t, r) + r * wave("PhiOdd", t, r, 0, 1))
    h_r = -r * wave("PhiOdd", t, r, 1, 0) / f

    def psi(by_t, by_r):
        return 2 * wave("PhiEven", t, r, by_t, by_r) * pattern("PhiEven", n)

    lam, df = 10, 2 / r**2
    big = lam + 6 / r
    k = f * psi(0, 1) + (lam * (lam + 2) + 6 / r * (lam + 4 / r)) / (2 * r * big) * psi(0, 0)
    x_tt = r * (psi(2, 0) - f * df / 2 * psi(0, 1))
    x_rr = r * (psi(0, 2) + df / (2 * f) * psi(0, 1)) + 2 * lam / big * psi(0, 1)
    h_tr = r * (psi(1, 1) - df / (2 * f) * psi(1, 0)) + lam / big * psi(1, 0)
    h_rr = (x_rr + x_tt / f**2) / 2
    terms = [
        (f * f * h_rr - f, outer(dt, dt)),
        (1 / f + h_rr, outer(dr, dr)),
        (2 * h_tr, outer(dt, dr)),
        (2 * h_t, outer(dt, twist)),
        (2 * h_r, outer(dr, twist)),
        (1 + k, np.diag([0, 1, 1, 1]) - outer(dr, dr)),
    ]
    g = sum(factor[:, None, None] * tensor for factor, tensor in terms)
    return (g + g.transpose(0, 2, 1)) / 2


def areal(t, r):
    """T and R of the sphere (t, r), and their derivatives by t and by r."""
    sin, cos = np.sin(0.2 * t + 0.1 * r), np.cos(0.2 * t + 0.1 * r)
    return (
        (1.1 * t - 0.15 * r + 0.4 * sin, 1.05 * r + 0.3 * cos),
        (1.1 + 0.08 * cos, -0.06 * sin),
        (-0.15 + 0.04 * cos, 1.05 - 0.03 * sin),
    )


def adm(event):
    """The spatial metric, shift and lapse at events (t, x, y, z), under their names in files."""
    t, x = event[:, 0], event[:, 1:]
    r = np.sqrt(np.sum(x * x, axis=1))
    n = x / r[:, None]
    image, by_t, by_r = (np.column_stack([a, b[:, None] * n]) for a, b in areal(t, r))
    jacobian = np.concatenate([by_t[:, :, None], outer(by_r, n)], axis=2)
    jacobian[:, 1:, 1:] += (areal(t, r)[0][1] / r)[:, None, None] * (np.eye(3) - outer(n, n))

    bend, phase = np.einsum("aij,pi,pj->pa", GAUGE, x, x), 0.3 * t[:, None] + 1
    image += np.sin(phase) * bend
    jacobian[:, :, 0] += 0.3 * np.cos(phase) * bend
    jacobian[:, :, 1:] += np.einsum("aij,pj->pai", GAUGE + GAUGE.swapaxes(1, 2), np.sin(phase) * x)

    g = jacobian.swapaxes(1, 2) @ schwarzschild(image) @ jacobian
    shift = np.linalg.solve(g[:, 1:, 1:], g[:, 1:, :1])[:, :, 0]
    fields = {f"g{name}": g[:, i + 1, j + 1] for name, (i, j) in PAIRS.items()}
    fields |= {f"Shift{name}": shift[:, i] for i, name in enumerate("xyz")}
    return fields | {"Lapse": np.sqrt(np.sum(shift * g[:, 0, 1:], axis=1) - g[:, 0, 0])}


@cache
def nodes(degree):
    """Directions, north first and phi fastest, and the matrix from values there to modes."""
    cosines, weights = np.polynomial.legendre.leggauss(degree + 1)
    around = 2 * degree + 1
    theta = np.repeat(np.arccos(-cosines), around)
    phi = np.tile(2 * np.pi * np.arange(around) / around, degree + 1)
    n = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    harmonics = np.array([sph_harm(m, l, phi, theta) for l, m in modes(degree)])
    return n, harmonics.conj() * np.repeat(weights, around) * 2 * np.pi / around


def modes(degree, sign=1):
    return [(l, sign * m) for l in range(degree + 1) for m in range(-l, l + 1)]


def exact(variable, l, m, times):
    n, project = nodes(7)
    share = project[l * l + l + m] @ pattern(variable, n)
    return share * wave(variable, *areal(np.array(times), RADIUS)[0])


def sample(t, degree, cartesian):
    """The fields at the nodes: with Dr and Dt or, if `cartesian`, with Dx, Dy, Dz and K."""
    n = nodes(degree)[0]
    event = np.column_stack([np.full(len(n), t), RADIUS * n])
    found = adm(event)
    names = list(found)
    for axis, step in zip("txyz", 1e-30j * np.eye(4), strict=True):
        found |= {f"D{axis}{name}": 1e30 * f.imag for name, f in adm(event + step).items()}
    for name in names:
        found["Dr" + name] = sum(n[:, k] * found[f"D{a}{name}"] for k, a in enumerate("xyz"))

    def g(i, j):
        return found["g" + min(i, j) + max(i, j)]

    for i, j in PAIRS:
        lie = sum(
            found[f"Shift{k}"] * found[f"D{k}g{i}{j}"]
            + g(k, j) * found[f"D{i}Shift{k}"]
            + g(i, k) * found[f"D{j}Shift{k}"]
            for k in "xyz"
        )
        found[f"K{i}{j}"] = (lie - found[f"Dtg{i}{j}"]) / (2 * found["Lapse"])
    unwanted = ("Dr", "Dt") if cartesian else ("Dx", "Dy", "Dz", "K")
    return {name: f for name, f in found.items() if not name.startswith(unwanted)}


def arrange(values, layout, degree):
    if layout in ("phi-fastest", "adm"):
        return values
    if layout == "theta-fastest":
        return values.reshape(degree + 1, -1).T.ravel()
    order = [l * l + l + m for l, m in modes(degree, 1 if layout == "ascending" else -1)]
    return (nodes(degree)[1][order] @ values).view(float)


def write_worldtube(path, times, layout="ascending", degree=7):
    """The layout is ascending, descending, legacy, phi-fastest, theta-fastest or adm."""
    samples = [sample(t, degree, layout == "adm") for t in times]
    path.parent.mkdir(exist_ok=True)
    with h5py.File(path, "w") as file:
        for name in samples[0]:
            rows = [arrange(fields[name], layout, degree) for fields in samples]
            if layout != "legacy":
                file.create_dataset(f"{name}.dat", data=np.column_stack([times, rows]))
                continue
            group = name.rstrip("xyz")
            for index, (t, row) in enumerate(zip(times, rows, strict=True)):
                step = file.require_group(f"{group}/Step{index:06}")
                step.attrs["Time"] = t
                step[name[len(group) :] or "scalar"] = row
    return path
