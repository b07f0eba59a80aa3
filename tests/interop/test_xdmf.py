"""VTK's reader, which is ParaView's, finds the blocks, times and values that FieldWriter wrote."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

WRITE_FIELDS = Path(os.environ["HEXASPIRE"]).resolve().with_name("write_fields")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The files, moved from where they were written."""
    folder = tmp_path_factory.mktemp("fields")
    subprocess.run([WRITE_FIELDS], cwd=folder, check=True, timeout=60)
    return folder.rename(folder.with_name("moved here"))


def blocks_of(data):
    if not data.IsA("vtkMultiBlockDataSet"):
        return [data]
    return [leaf for b in range(data.GetNumberOfBlocks()) for leaf in blocks_of(data.GetBlock(b))]


@pytest.mark.parametrize(
    "mesh, dimension, sizes, measure, size",
    [
        ("line", 1, [21], "Length", pytest.approx(3)),
        ("plane", 2, [7 * 19], "Area", pytest.approx(15)),
        # VTK's cells have straight edges.
        ("ball", 3, [13**3] + 6 * [13 * 13 * 19], "Volume", pytest.approx(32 * np.pi / 3, 0.01)),
    ],
)
def test_vtk_reads_every_frame(written, mesh, dimension, sizes, measure, size):
    reader = vtkXdmfReader()
    reader.SetFileName(str(written / mesh / "fields.xdmf"))
    reader.UpdateInformation()
    times = reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS())
    assert times == (0.0, 0.1, 2.5)

    for t in times:
        reader.UpdateTimeStep(t)
        blocks = blocks_of(reader.GetOutputDataObject(0))
        assert [block.GetNumberOfPoints() for block in blocks] == sizes
        for block in blocks:
            x = vtk_to_numpy(block.GetPoints().GetData())
            p, v = (vtk_to_numpy(block.GetPointData().GetArray(name)) for name in "pv")
            np.testing.assert_allclose(p, t + x @ [1, 10, 100], rtol=0, atol=1e-12)
            np.testing.assert_allclose(v, t * (x[:, 0] if dimension == 1 else x), atol=1e-14)

    # The cells fill the domain only if the points are in the order that the index declares.
    integral = vtkIntegrateAttributes()
    integral.SetInputDataObject(reader.GetOutputDataObject(0))
    integral.Update()
    assert integral.GetOutput().GetCellData().GetArray(measure).GetValue(0) == size


@pytest.mark.skipif(not shutil.which("mpirun"), reason="MPI is not installed")
def test_three_ranks_write_the_same_bytes(written, tmp_path):
    launch = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "3"]
    subprocess.run([*launch, WRITE_FIELDS], cwd=tmp_path, check=True, timeout=60)
    files = sorted(path.relative_to(written) for path in written.glob("*/*"))
    assert files == sorted(path.relative_to(tmp_path) for path in tmp_path.glob("*/*"))
    for name in files:
        assert (tmp_path / name).read_bytes() == (written / name).read_bytes(), name
