"""Files as other codes write them."""

import json

import h5py
import numpy as np
import pytest

# The (2,2,0) mode of a hole of mass 1 and spin 0.7.
OMEGA = 0.532600243551 - 0.080792873156j
T = np.arange(0, 130, 0.25)
WAVE = 0.3 * np.exp(-1j * OMEGA * T + 0.4j)
EXTRAPOLATE = ("--extrapolate", "--mass", 1, "--slicing", "static", "--cutoff")


def fitted(hexaspire, *arguments):
    result = json.loads(hexaspire("fit", *arguments, "--json").stdout)["modes"][0]
    return complex(result["omega_re"], result["omega_im"]), result


def assert_rings(hexaspire, *arguments):
    omega, mode = fitted(hexaspire, *arguments)
    assert omega == pytest.approx(OMEGA, abs=1e-6)
    assert mode["mirror_amplitude"] < 1e-4 * mode["amplitude"]  # so both parts were read


def test_a_row_of_radii_below_the_names(hexaspire, tmp_path):
    header = f"{'time':>10}" + 2 * f"{'integral Re':>20}{'integral Im':>20}"
    header += f"\n{'r =':>10}" + "".join(f"{r:20.6f}" for r in (50, 50, 70, 70))
    rows = np.c_[T, 0 * T, 0 * T, WAVE.real, WAVE.imag]
    np.savetxt(tmp_path / "Weyl4_mode_22.dat", rows, header=header)
    assert_rings(hexaspire, tmp_path / "Weyl4_mode_22.dat", "--radius", 70)


@pytest.mark.parametrize("columns", [(), ("--columns", "13,14")])
def test_carpets_header_names_the_time(hexaspire, tmp_path, columns):
    header = (
        "column format: 1:it\t2:tl\t3:rl 4:c 5:ml\t6:ix 7:iy 8:iz\t9:time"
        "\t10:x 11:y 12:z\t13:data\n"
        "data columns: 13:psi4re 14:psi4im"
    )
    rows = np.zeros((len(T), 14))
    rows[:, 0], rows[:, 8], rows[:, 12], rows[:, 13] = 128 * T, T, WAVE.real, WAVE.imag
    np.savetxt(tmp_path / "psi4..asc", rows, header=header)
    assert_rings(hexaspire, tmp_path / "psi4..asc", *columns)


def test_a_legend_names_the_modes(hexaspire, tmp_path):
    legend = ["time", "Real Y_2,-2", "Imag Y_2,-2", "Real Y_2,2", "Imag Y_2,2"]
    with h5py.File(tmp_path / "cce.h5", "w") as file:
        for name in ("Strain", "News"):
            file[f"R0100.cce/{name}"] = np.c_[T, T, T, WAVE.real, WAVE.imag]
            file[f"R0100.cce/{name}"].attrs["Legend"] = legend
    assert_rings(hexaspire, tmp_path / "cce.h5", "--dataset", "Strain", "--mode", "2,2")
    advice = hexaspire("fit", tmp_path / "cce.h5", "--dataset", "Strain", status=2).stderr
    assert_rings(hexaspire, tmp_path / "cce.h5", "--dataset", advice.split()[-1])


def test_parts_in_two_files(hexaspire, tmp_path):
    for part, values in (("Re", WAVE.real), ("Im", WAVE.imag)):
        np.savetxt(tmp_path / f"Psi_even_{part}_Radius_50.00_l2_m2.asc", np.c_[T, values])
    assert_rings(hexaspire, *sorted(tmp_path.glob("Psi*")))


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_columns_of_words_are_passed_over_only_on_request(hexaspire, tmp_path, separator):
    rows = [("run", "time", "real", "imag")] + [
        ("a", t, z.real, z.imag) for t, z in zip(T, WAVE, strict=True)
    ]
    path = tmp_path / "table.txt"
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))
    assert_rings(hexaspire, path, "--columns", "3,4")
    assert "holds words" in hexaspire("fit", path, "--columns", "1,3", status=2).stderr
    hexaspire("fit", path, status=2)


def test_gps_times_are_distinct(hexaspire, tmp_path):
    step = 2.0**-14
    np.savetxt(tmp_path / "gps.txt", np.c_[1126259462 + 4 * step * T, WAVE.real, WAVE.imag])
    assert 4 * step * fitted(hexaspire, tmp_path / "gps.txt")[0] == pytest.approx(OMEGA, abs=1e-5)


def test_parts_and_times_in_separate_datasets(hexaspire, tmp_path):
    with h5py.File(tmp_path / "coalescence.h5", "w") as file:
        file["compact_object/object=0"] = np.ones((5, 4))
        sphere = file.create_group("radiative/psi4/radius=75.00")
        sphere["time"] = T
        sphere["modes/l=2/m=2/real"], sphere["modes/l=2/m=2/imaginary"] = WAVE.real, WAVE.imag
    assert_rings(hexaspire, tmp_path / "coalescence.h5", "--mode", "2,2", "--radius", 75)


def test_compressed_sxs_files_are_named(hexaspire, tmp_path):
    with h5py.File(tmp_path / "Strain_N2.h5", "w") as file:
        file["data"], file.attrs["sxs_format"] = 0, "rotating_paired_diff_multishuffle_bzip2"
    assert "compressed" in hexaspire("fit", tmp_path / "Strain_N2.h5", status=2).stderr


def write_spheres(directory, orders=(2, -2), rows=slice(None), variable="psi4", part=lambda z: z):
    """An outgoing packet at the frequency 0.5."""
    directory.mkdir(parents=True, exist_ok=True)
    t = np.arange(0, 330, 0.5)
    with h5py.File(directory / f"mp_{variable}.h5", "w") as file:
        for r in (50, 70, 100):
            u = t - r - 2 * np.log(r / 2 - 1)
            for m in orders:
                wave = part(np.exp(-(((u - 100) / 20) ** 2) - 0.25j * m * u) / r)
                file[f"l2_m{m}_r{r:.2f}"] = np.c_[t, wave.real, wave.imag][rows]


def extrapolated(hexaspire, directory, cutoff=0.08):
    output = directory.with_name(f"{directory.name}_{cutoff}")
    hexaspire("infinity", directory, *EXTRAPOLATE, cutoff, "--output", output)
    return json.loads((output / "summary.json").read_text())


def test_infinity_and_fit_read_segments_and_parts(hexaspire, tmp_path):
    write_spheres(tmp_path / "whole")
    write_spheres(tmp_path / "segments/output-0000/run", rows=slice(420))
    write_spheres(tmp_path / "segments/output-0001/run", rows=slice(410, None))
    write_spheres(tmp_path / "named", variable="Psi4r")
    write_spheres(tmp_path / "parts", variable="Psi4r", part=lambda z: 0.25 * z)
    write_spheres(tmp_path / "parts", variable="Psi4i", part=lambda z: -0.75j * z)
    found = []
    for name in ("whole", "segments", "named", "parts"):
        window = ("--fix", "0.5-0.01i", "--from", 150, "--to", 250, "--mode", "2,2", "--radius", 70)
        amplitude = fitted(hexaspire, tmp_path / name, *window)[1]["amplitude"]
        found.append((extrapolated(hexaspire, tmp_path / name)["radiated_energy"], amplitude))
    assert np.array(found) == pytest.approx(np.array(4 * found[:1]), rel=1e-10)


def test_energies_say_what_they_lack(hexaspire, tmp_path):
    write_spheres(tmp_path / "both")
    write_spheres(tmp_path / "half", orders=[2])
    both, half = (extrapolated(hexaspire, tmp_path / name) for name in ("both", "half"))
    assert both["missing_modes"] == [[2, -1], [2, 0], [2, 1]]
    assert not any("lack" in text or "cutoff" in text for text in both["warnings"])
    assert any("lack the modes (2,-2)" in text for text in half["warnings"])
    high = extrapolated(hexaspire, tmp_path / "both", 1)
    assert any("--cutoff 1" in text for text in high["warnings"])
    low = ("infinity", tmp_path / "both", *EXTRAPOLATE, 1e-300, "--output", tmp_path / "low")
    assert "lowest frequency" in hexaspire(*low, status=2).stderr
