"""What is too large is refused at once, by the key that is to blame."""

import re

import pytest


@pytest.mark.parametrize(
    "key, value, says",
    [
        ("perturbation.width", 1e-9, "memory"),
        ("perturbation.width", 1e-5, "memory|steps"),
        ("perturbation.center", 1e12, "memory"),
        ("extraction.radii", 1e12, "memory"),
        ("extraction.radii", 1e-9, "steps"),
    ],
)
def test_a_reference_that_is_too_large(hexaspire, tiny, tmp_path, key, value, says):
    out, settings = tmp_path / "out", {key: value, "evolution.final_time": 150}
    error = hexaspire("reference", tiny, "--output", out, settings=settings, status=2).stderr
    assert key.split(".")[1] + " = " in error and re.search(says, error) and not out.exists()


def test_a_reference_has_a_dry_run(hexaspire, tiny):
    def size(width):
        text = hexaspire(
            "reference", tiny, "--dry-run", settings={"perturbation.width": width}
        ).stdout
        assert "estimated time" in text
        return [float(re.search(rf"(\d+) {unit}", text)[1]) for unit in ("points", "steps")]

    assert size(0.001) == pytest.approx([10 * number for number in size(0.01)], rel=0.03)


def test_a_dry_run_estimates_large_projectors_without_making_them(hexaspire, tiny):
    settings = {"grid.angular_points": 40, "extraction.l_max": 64}
    text = hexaspire("evolve", tiny, "--dry-run", settings=settings, timeout=60).stdout
    assert "for the projectors" in text
    settings["grid.angular_points"] = 30
    error = hexaspire("evolve", tiny, "--dry-run", settings=settings, status=2).stderr
    assert "extraction.l_max = 64" in error and "lower it to 29" in error
