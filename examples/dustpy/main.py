"""DustPy's default disc over 1e5 years, with libcoag doing the collisions. Needs DustPy 1.0.8."""
from __future__ import annotations

import argparse

import coag
import numpy as np
from dustpy import constants

from coupling import INSIDE, Simulation


def make_disc(rings: int, ice_line: bool, sim: Simulation) -> Simulation:
    sim.ini.grid.Nr = rings
    if ice_line:
        sim.ini.grid.mmax = 1e8  # icy grains outgrow the default grid
    sim.initialize()
    if ice_line:
        sim.dust.v.frag = np.where(sim.gas.T < 150, 1000, 100)
    return sim


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rings", type=int, default=100, help="number of rings (100)")
    parser.add_argument("--ice-line", action="store_true",
                        help="below 150 K, grains break at 10 m/s instead of 1")
    parser.add_argument("--out", default="data", help="a new folder for DustPy's files (data)")
    options = parser.parse_args()

    sim = make_disc(options.rings, options.ice_line, Simulation())
    sim.writer.datadir = options.out
    sim.run()

    solver, state = sim.get_solver(), sim.get_state()[INSIDE]
    dust = solver.moment(state, 1)
    sizes = solver.moment(state, 4 / 3) * coag.radius(1, sim.ini.dust.rhoMonomer)
    print("radius/au  dust/(g/cm^2)  mean size/cm")
    for r, mass, size in zip(sim.grid.r[INSIDE] / constants.au, dust, sizes):
        if mass > 0:
            print(f"{r:9.2f}  {mass:13.3e}  {size / mass:12.3e}")


if __name__ == "__main__":
    main()
