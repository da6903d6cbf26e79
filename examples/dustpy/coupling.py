"""DustPy 1.0.8 with libcoag doing the collisions. Use `Simulation` in place of DustPy's own.

DustPy keeps the gas and the transport, and libcoag follows each of its steps. Everything goes
through fields, updaters and systoles, as DustPy's manual describes, except that its collision
tables are bypassed: they cannot be built on wide bins.

What is changed in the gas, the mixing parameters, `dust.St`, `dust.H` or `dust.v.frag` takes
effect. `dust.kernel`, `dust.p` and `dust.v.rel` are switched off, and grains have one density.
"""
from __future__ import annotations

from types import SimpleNamespace
from typing import Any
from unittest import mock

import coag
import dustpy
import numpy as np
from dustpy import constants, std
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]
INSIDE = slice(1, -1)  # the first and last rings only hold the boundary conditions
FIRST_AGE = 100 * constants.year
LEAST_DUST = 1e-5  # rings with a lower dust-to-gas ratio do not limit the step


class Simulation(dustpy.Simulation):
    """Each bin replaces `merge` of those that `ini.grid` asks for, over the same range of mass.

    `step_share` is the longest step, as a share of the disc's age and of 1 / |dv/dr|, for the
    dust's drift v. Other keywords go to coag.Solver: with merge=1 and form="bin_masses", DustPy's
    grid and state stay as they are.
    """

    def __init__(self, merge: float = 5, step_share: float = 0.02, **settings: Any) -> None:
        super().__init__()
        self._merge, self._step_share, self._settings = merge, step_share, settings

    def makegrids(self) -> None:
        super().makegrids()
        # DustPy's masses are points, so the edges lie halfway between them in ln x.
        points = np.array(self.grid.m)
        half = np.sqrt(points[1] / points[0])
        self._fine = coag.Solver(np.append(points / half, points[-1] * half), form="bin_masses")
        self._edges = coag.log_grid(round(len(points) / self._merge), *self._fine.edges[[0, -1]])
        centres = coag.Solver(self._edges).centres
        self.grid.addfield("m", centres, description="Bin centres [g]", constant=True)
        self.grid.addfield("Nm", len(centres), description="# of mass bins", constant=True)

    def initialize(self) -> None:
        usual_start = self.dust.Sigma is None
        with mock.patch.object(std.dust, "coagulation_parameters", empty_tables):
            super().initialize()
        dust, ini = self.dust, self.ini.dust
        self._solver = coag.Solver(
            self._edges, coag.spheres(ini.rhoMonomer), fragment_slope=-ini.fragmentDistribution,
            erosion_ratio=ini.erosionMassRatio, excavation=ini.excavatedMass, **self._settings)
        if self._solver.settings["carried"]:
            raise ValueError("this coupling carries no amounts")
        rows = int(np.prod(self._solver.state_shape[:-1]))
        # As ratios, the modes follow whatever DustPy's floor, boundaries and sinks do to a bin.
        dust.addfield("modes", np.zeros((int(self.grid.Nr), rows, int(self.grid.Nm))),
                      description="Legendre modes of each bin, over its mass")
        dust.modes[:, 0] = 1
        if usual_start:
            self.set_state(self._fine.transfer(self.fine_start(), self._solver))

        for member in dust.kernel, dust.p, dust.v.rel, dust.S.coag:
            member.updater = None
        dust.kernel = dust.S.coag = 0
        dust.Sigma.jacobinator = Simulation.transport_matrix
        self.integrator.finalizer.systole = Simulation.collide
        self.t.updater = Simulation.longest_step
        self.update()

    def checkmassconservation(self) -> None:
        """DustPy's check is of its own collision tables, which are not in use."""

    def fine_start(self) -> Array:
        """DustPy's first distribution on its own bins, whose cut-off wide ones would move."""
        radii = coag.radius(self._fine.centres, self.ini.dust.rhoMonomer)
        dust = SimpleNamespace(a=np.tile(radii, (int(self.grid.Nr), 1)), fill=self.dust.fill,
                               rhos=self.dust.rhos)
        view = SimpleNamespace(ini=self.ini, gas=self.gas, grid=self.grid, dust=dust)
        return np.array(std.dust.MRN_distribution(view))

    def get_solver(self) -> coag.Solver:
        """For reading `get_state()`, as in `solver.evaluate(state, masses)`."""
        return self._solver

    def get_state(self) -> Array:
        """Each ring's state [g/cm^2]. The floor is zeroed: libcoag would follow it as dust."""
        state = np.array(self.dust.modes) * self.real_dust()[:, None]
        return state.reshape(-1, *self._solver.state_shape)

    def set_state(self, state: Array) -> None:
        rows = state.reshape(self.dust.modes.shape)
        self.dust.Sigma = rows[:, 0]
        self.set_shapes(rows)
        std.dust.enforce_floor_value(self)

    def set_shapes(self, rows: Array) -> None:
        masses = rows[:, :1]
        self.dust.modes[:, 1:] = rows[:, 1:] / np.where(masses > 1e-300, masses, np.inf)

    def real_dust(self) -> Array:
        return np.where(self.dust.Sigma > self.dust.SigmaFloor, self.dust.Sigma, 0)

    def conditions(self) -> dict[str, Array]:
        """The keywords of coag.Solver.advance, for every ring."""
        gas, dust = self.gas, self.dust
        if not np.allclose(dust.rhos * dust.fill, self.ini.dust.rhoMonomer):
            raise ValueError("all grains must have the density ini.dust.rhoMonomer")
        stokes, alpha = np.array(dust.St), np.array(dust.delta.turb)
        azimuthal = np.array(dust.v.driftmax)[:, None] / (1 + stokes**2)
        settling = np.array(self.grid.OmegaK)[:, None] * np.array(dust.H) * np.minimum(stokes, 0.5)
        return {
            "kT": constants.k_B * np.array(gas.T),
            "turbulent_speed": np.sqrt(1.5 * alpha) * np.array(gas.cs),
            "reynolds": alpha * np.array(gas.Sigma) * constants.sigma_H2 / (2 * np.array(gas.mu)),
            "stokes": stokes,
            "velocities": np.stack([np.array(dust.v.rad), azimuthal, settling], axis=1),
            "breaking_speed": np.array(dust.v.frag),
            "scale_height": np.array(dust.H),
        }

    def transport_matrix(self, *arguments: Any, **keywords: Any) -> Any:
        """DustPy's Jacobian, which without a kernel is transport alone. `collide` needs it."""
        self._transport = std.dust.jacobian(self, *arguments, **keywords)
        self._transport.eliminate_zeros()
        self._before = np.array(self.dust.modes) * np.array(self.dust.Sigma)[:, None]
        return self._transport

    def move_modes(self, dt: float) -> None:
        """Gives every mode the implicit step that DustPy has just given the masses."""
        rings, rows, bins = self._before.shape
        self._before[[0, -1]] = 0
        step = splu(sparse.identity(rings * bins, format="csc") - dt * self._transport)
        moved = step.solve(self._before.swapaxes(1, 2).reshape(-1, rows))
        self.set_shapes(moved.reshape(rings, bins, rows).swapaxes(1, 2))

    def collide(self) -> None:
        dt = float(self.t.prevstepsize)
        if self.dust.modes.shape[1] > 1:
            self.move_modes(dt)
        state, before = self.get_state(), np.array(self.dust.Sigma)
        inside = {name: value[INSIDE] for name, value in self.conditions().items()}
        state[INSIDE] = self._solver.advance(state[INSIDE], dt, **inside)
        self.set_state(state)
        self.dust.S.coag = (self.dust.Sigma - before) / dt

    def longest_step(self) -> float:
        """libcoag takes any step, but grains do not collide while DustPy moves them.

        Where collisions change their drift from one ring to the next, as at an ice line, those
        that pass a ring within a step keep a size that they should have lost.
        """
        speed = np.abs(np.array(self.dust.v.rad))[INSIDE]
        flux = self.real_dust()[INSIDE] * speed
        drift = (flux * speed).sum(1) / np.maximum(flux.sum(1), 1e-300)
        shear = np.abs(np.diff(drift) / np.diff(np.array(self.grid.r)[INSIDE]))
        dusty = np.array(self.dust.eps)[INSIDE] > LEAST_DUST
        crossing = shear[dusty[1:] & dusty[:-1]].max(initial=0)
        ageing = 1 / max(float(self.t), FIRST_AGE)
        gas_step = self.t.cfl * (std.gas.dt(self) or np.inf)
        return float(min(self._step_share / max(crossing, ageing), gas_step))


def empty_tables(sim: Simulation) -> tuple[NDArray[Any], ...]:
    """Collision tables in which nothing happens, in the order that DustPy unpacks them."""
    bins = int(sim.grid.Nm)
    pairs, sticking = (bins, bins), (4, bins, bins)
    return (np.zeros(sticking), np.full(sticking, -1, np.intc), np.zeros(pairs), np.zeros(pairs),
            np.zeros(pairs, np.intc), np.zeros(pairs, np.intc), np.zeros(pairs))
