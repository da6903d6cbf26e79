"""grid_error() against true errors, and its interpolation against functions of mass."""
import coag
import numpy as np
import pytest
from conftest import YEAR, close, distance, exact_constant, exponential, stokes


@pytest.mark.parametrize("form, order, bins", [("modes", 1, 20), ("modes", 2, 10),
                                               ("bin_masses", 1, 20)])
def test_it_is_near_the_true_error(solver, form, order, bins):
    solver = solver.replace(edges=coag.log_grid(bins, 1e-3, 1e6), order=order, form=form,
                            tolerance=1e-5)
    start = solver.project(exponential)
    estimate = solver.grid_error(start, 3e4)
    assert solver.counters.steps == 0
    masses = solver.bin_moments(solver.advance(start, 3e4), 1)
    assert 0.5 < estimate / distance(masses, exact_constant(solver.edges, 3e4)) < 2


def test_it_is_the_run_on_halved_bins(disc):
    fine = disc.solver.replace(edges=coag.log_grid(40, *disc.solver.edges[[0, -1]]))
    halves = fine.advance(disc.solver.transfer(disc.dust, fine), 2e3 * YEAR, **disc.gas)[0]
    end = disc.solver.advance(disc.dust, 2e3 * YEAR, **disc.gas)[0]
    close(disc.solver.grid_error(disc.dust, 2e3 * YEAR, **disc.gas),
          distance(end, halves.reshape(20, 2).sum(1)), 0.01)


@pytest.mark.parametrize("name, law", [
    ("stokes", lambda x: np.outer([1, 2], stokes(x))), ("scale_height", lambda x: x**-0.1),
    ("velocities", lambda x: np.outer([1, -2, 0], np.cbrt(x)) + 5),
    ("bin_speeds", lambda x, y: (x * y)**0.2), ("node_speeds", lambda x, y: (x * y)**0.2)])
def test_tables_of_simple_laws_are_interpolated_exactly(solver, start, name, law):
    others = dict(turbulent_speed=9, reynolds=1e8) if name == "stokes" else {}
    x = solver.nodes if name == "node_speeds" else solver.centres
    table = law(x[:, None], x) if name.endswith("speeds") else law(x)
    close(solver.grid_error(start, 9, **{name: table}, **others),
          solver.grid_error(start, 9, **{name: law}, **others), 1e-3)


def test_it_sees_that_a_matrix_of_bins_has_no_drift_within_one(solver, start):
    sizes = np.cbrt(solver.centres)
    matrix = solver.grid_error(start, 30, bin_speeds=np.abs(sizes[:, None] - sizes))
    assert matrix > 5 * solver.grid_error(start, 30, velocities=np.outer([1, 0, 0], sizes)) > 0


def test_empty_bins_without_a_velocity_stay_so(solver):
    """All that is there moves alike, so nothing collides but by the one speed."""
    state = solver.project(lambda x: x < solver.edges[3])
    velocities = np.outer([100, 0, 0], state[0] > 1e-10 * state[0].sum())
    close(solver.grid_error(state, 9, speed=1, velocities=velocities),
          solver.grid_error(state, 9, speed=1), 0.1)


def test_odd_cells(solver, start):
    assert solver.grid_error(0 * start, 1) == 0
    one = coag.Solver([1, 100], coag.Kernel("constant"), boundary="open")
    assert 0 < one.grid_error([[1], [0], [0]], 9, scale_height=1, velocities=[[1]] * 3, speed=1) < 1
    carrier = solver.replace(carried=1)
    assert carrier.grid_error(start[[0, 1, 2, 0]], 5) == solver.grid_error(start, 5)
    with pytest.raises(ValueError, match="1024 bins"):
        coag.Solver(coag.log_grid(1025, 1, 1e9), order=0).grid_error(np.ones((1, 1025)), 1)
