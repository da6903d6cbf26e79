"""The example, and the programs that the manual prints."""
import re
import runpy

import numpy as np
import pytest
from conftest import ROOT, close


def test_the_disc_cell(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    runpy.run_path(str(ROOT / "examples/python/disc_cell.py"))
    years, sizes, errors, top = np.loadtxt(capsys.readouterr().out.splitlines()[1:]).T
    assert years[-1] == 1e5 and (np.diff(sizes) > 0).all() and 1 < sizes[-1] < 3
    assert (errors > 0).all() and (errors < 0.15).all() and errors[-1] < 0.01 and (top < 1e-6).all()
    assert (tmp_path / "sizes.png").stat().st_size > 20000


def program(page):
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)[1], names)
    return names


def test_the_readme():
    names = program("README.md")
    close(names["solver"].moment(names["later"], 0), np.exp(-np.array([1, 2, 4]) / 2), 0.01)


def test_the_guide(capsys):
    names = program("doc/guide.md")
    assert names["rings"].shape == (40, 3, 20)
    assert names["rings"][:, 0].sum(1) == pytest.approx(5e-14, rel=1e-10, abs=0)
    assert 0 < float(capsys.readouterr().out) < 0.02
