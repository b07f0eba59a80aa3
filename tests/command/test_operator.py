"""`hexaspire operator`, and through it the committed tables, checked with numpy."""

import json
from fractions import Fraction

import numpy as np
import pytest


@pytest.fixture(scope="module")
def listing(hexaspire):
    return json.loads(hexaspire("operator", "--json").stdout)


@pytest.fixture(scope="module")
def load(hexaspire):
    def arrays(name, points, *flags):
        op = json.loads(hexaspire("operator", name, "--points", points, "--json", *flags).stdout)
        return {key: np.array(x) if isinstance(x, list) else x for key, x in op.items()}

    return arrays


def of_kind(listing, kind):
    found = [entry for entry in listing if entry["kind"] == kind]
    assert found
    return found


def boundary(points):
    return np.diag([-1] + [0] * (points - 2) + [1])


def radius(op, delta):
    matrix, w = -op["derivative"], op["weights"][0]
    matrix[0, [0, -1]] += np.array([-1, 1]) * (1 + delta) / w
    matrix[-1, [0, -1]] += np.array([1, -1]) * delta / w
    return np.abs(np.linalg.eigvals(matrix)).max()


def test_the_list_has_every_order(hexaspire, listing):
    names = {entry["name"] for entry in listing}
    assert names >= {f"D{2 * p}-{p}" for p in range(1, 9)} | {"D8-4-fast", "D8-4-accurate"}
    assert names >= {f"narrow{order}" for order in (2, 4, 6, 8)}
    assert names >= {f"upwind{order}" for order in range(2, 10)}
    assert names <= set(hexaspire("operator").stdout.split())


def test_first_derivatives_meet_the_conditions_to_the_last_digit(listing, load):
    """In exact arithmetic the residual is no more than one rounding of each coefficient leaves."""
    for entry in of_kind(listing, "first derivative"):
        n = entry["min_points"] + 1
        op = load(entry["name"], n)
        q = op["weights"][:, None] * op["derivative"]
        assert np.abs(q + q.T - boundary(n)).max() < 5e-16
        for i, row in enumerate(op["derivative"][: n // 2 + 1]):
            order = entry["interior_order" if i == n // 2 else "boundary_order"]
            for degree in range(order + 1):
                terms = [Fraction(x) * (j - i) ** degree for j, x in enumerate(row.tolist())]
                assert abs(sum(terms) - (degree == 1)) <= sum(map(abs, terms)) / 2**53


def test_the_listed_radii_are_those_of_the_eigenvalues(listing, load):
    for entry in of_kind(listing, "first derivative"):
        op = load(entry["name"], 101)
        assert entry["rho_up"] == pytest.approx(radius(op, 0), rel=1e-6)
        assert entry["rho_c"] == pytest.approx(radius(op, -0.5), rel=1e-6)


def test_no_mode_sits_still_in_a_closure(listing, load):
    """Constants apart, the smallest derivative is near that of half a wave across the grid."""
    for entry in of_kind(listing, "first derivative"):
        for n in (entry["min_points"], entry["min_points"] + 1):
            assert np.linalg.svd(load(entry["name"], n)["derivative"])[1][-2] > 0.3 * np.pi / n


def test_the_accurate_operator_advects_resolved_waves_better(load):
    def error(name):
        op, wavenumber = load(name, 81), 0.15
        penalty = np.eye(81)[0] / op["weights"][0]
        matrix = op["derivative"] + np.diag(penalty - 1j * wavenumber)
        wrong = np.linalg.solve(matrix, penalty) - np.exp(1j * wavenumber * np.arange(81))
        return np.sqrt(op["weights"] @ np.abs(wrong) ** 2)

    assert error("D8-4-accurate") < error("D8-4") / 2


@pytest.mark.parametrize("first", ["D2-1", "D4-2", "D6-3", "D8-4", "D8-4-fast"])
@pytest.mark.parametrize("points", [16, 17, 40])
def test_second_derivatives_are_compatible(load, first, points):
    second, d = load(f"narrow{first[1]}", points), load(first, points)["derivative"]
    h, slope = second["weights"][:, None], second["boundary_derivative"]
    m = -h * second["derivative"]
    m[0, : len(slope)] -= slope
    m[-1, ::-1][: len(slope)] -= slope
    assert np.abs(m - m.T).max() < 1e-14
    assert np.linalg.eigvalsh(m - d.T @ (h * d)).min() > -1e-13


def test_upwind_pairs_are_adjoint(listing, load):
    for entry in of_kind(listing, "upwind pair"):
        op = load(entry["name"], 30)
        plus, minus = (op["weights"][:, None] * op[key] for key in ("derivative", "backward"))
        assert np.abs(plus + minus.T - boundary(30)).max() < 1e-15
        assert np.linalg.eigvalsh(plus - minus).max() < 1e-14


def test_periodic_stencils_of_high_order(load):
    x = np.arange(40) * np.pi / 10
    slope = load("periodic30", 40)["derivative"] @ np.sin(x)
    curvature = load("periodic30-second", 40)["derivative"] @ np.sin(x)
    assert slope == pytest.approx(np.pi / 10 * np.cos(x), abs=1e-14)
    assert curvature == pytest.approx(-((np.pi / 10) ** 2) * np.sin(x), abs=1e-14)


@pytest.mark.parametrize(("kind", "q"), [("scaled", 3), ("unscaled", 3), ("kreiss_oliger", 4)])
def test_dissipation(load, kind, q):
    op = load("D6-3", 15, "--dissipation", kind, "--strength", 0.5)
    delta = np.diff(np.eye(15), q, axis=0)
    expected = -0.5 / 4**q * delta.T @ delta / op["weights"][:, None]
    assert op["dissipation"] == pytest.approx(expected, abs=1e-15)


def test_whole_numbers_are_read_as_floats(load):
    assert load("narrow2", 5)["derivative"].dtype == float
    assert load("periodic2", 5)["weights"].dtype == float
    weak = load("D2-1", 5, "--dissipation", "scaled", "--strength", 4e-9)
    assert weak["dissipation"][2, 1] == 1e-9


def test_text_output(hexaspire):
    lines = hexaspire("operator", "D2-1", "--points", 4).stdout.splitlines()
    assert "  0.5 1 1 0.5" in lines
    assert lines[-2].split() == ["2,", "1:", "-0.5", "0", "0.5"]


@pytest.mark.parametrize(
    ("args", "text"),
    [
        (["D9-4"], "D8-4-fast"),
        (["periodic3"], "P even"),
        (["D8-4", "--points", 15], "at least 16"),
        (["D8-4", "--points", -1], "is -1"),
        (["D8-4", "--points", 10**12], "at most"),
        (["D8-4", "--points", "many"], "many"),
        (["periodic8", "--points", 8], "at least 9"),
        (["--points", 20], "NAME"),
        (["D8-4", "--dissipation", "strong"], "kreiss_oliger"),
        (["D8-4", "--dissipation", "scaled", "--strength", -1], "not negative"),
        (["narrow4", "--dissipation", "scaled"], "first derivative"),
    ],
)
def test_bad_input(hexaspire, args, text):
    result = hexaspire("operator", *args, status=2)
    assert text in result.stderr
    assert result.stdout == ""
