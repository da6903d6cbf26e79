"""From the keywords of a call to its sources, its effects and the values of its `env`."""
from __future__ import annotations

import difflib
from typing import Callable, Mapping, NamedTuple, Union

from numpy.typing import ArrayLike

from ._arguments import Array, Shape, shaped
from ._library import EFFECT, SPEED

Condition = Union[ArrayLike, Callable[..., ArrayLike], None]

# The keywords that fill each block of `env`, in the library's order.
BLOCKS = {
    SPEED["uniform"]: ("speed",),
    SPEED["brownian"]: ("kT",),
    SPEED["turbulence"]: ("turbulent_speed", "reynolds", "stokes"),
    SPEED["velocities"]: ("velocities",),
    SPEED["bin_matrix"]: ("bin_speeds",),
    SPEED["node_matrix"]: ("node_speeds",),
    SPEED["fuchs"]: ("kT", "viscosity", "mean_free_path", "material_density"),
    SPEED["terms"]: ("term_weights",),
    SPEED["cap"]: ("speed_cap",),
    EFFECT["fragmentation"]: ("breaking_speed",),
    EFFECT["bouncing"]: ("bouncing_energy",),
    EFFECT["layers"]: ("scale_height",),
}
# The block that a keyword chooses. kT alone is Brownian motion.
CHOOSES = {name: flag for flag, names in BLOCKS.items() for name in names}
CHOOSES["kT"] = SPEED["brownian"]


class Form(NamedTuple):
    """What a keyword holds for one cell: its shape, and the arguments of a function for it."""

    shape: Shape = ()
    masses: tuple[Array, ...] = ()


def list_forms(centres: Array, nodes: Array, terms: int) -> dict[str, Form]:
    bins = len(centres)
    return {
        **dict.fromkeys(CHOOSES, Form()),
        "stokes": Form((bins,), (centres,)),
        "scale_height": Form((bins,), (centres,)),
        "velocities": Form((3, bins), (centres,)),
        "bin_speeds": Form((bins, bins), (centres[:, None], centres)),
        "node_speeds": Form((len(nodes), len(nodes)), (nodes[:, None], nodes)),
        "term_weights": Form((terms,)),
    }


def choose_blocks(given: Mapping[str, Condition]) -> int:
    flags = 0
    for name, value in given.items():
        if name not in CHOOSES:
            near = difflib.get_close_matches(name, CHOOSES, 1, 0.5)
            hint = f"Did you mean {near[0]!r}?" if near else f"There are {', '.join(CHOOSES)}."
            raise TypeError(f"unexpected keyword argument {name!r}. {hint}")
        if value is not None:
            flags |= CHOOSES[name]
            missing = [other for other in BLOCKS[CHOOSES[name]] if given.get(other) is None]
            if missing:
                raise TypeError(f"{name} also needs {' and '.join(missing)}")
    return flags & ~SPEED["brownian"] if flags & SPEED["fuchs"] else flags


def read_conditions(given: Mapping[str, Condition],
                    forms: Mapping[str, Form]) -> tuple[int, dict[str, Array]]:
    """The flags of the chosen blocks, and each keyword's values as (..., *its shape)."""
    flags = choose_blocks(given)
    values = {}
    for name, value in given.items():
        shape, masses = forms[name]
        if value is None:
            continue
        if shape == (0,):
            raise TypeError(f"{name} needs a Solver with speed_terms")
        if callable(value) and masses:
            value = value(*masses)
        values[name] = shaped(name, value, shape, spread=name != "term_weights")
    return flags, values
