"""The grid as the BMI describes one: nodes, edges and square faces."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bmi_dgvm.core.grid import Grid
from dgvm_engine.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Mesh:
    """One of the BMI's grids."""

    type: str
    coordinates: tuple[Floats, ...]
    """Its z if it has one, y and x: of each row and column or, if it is unstructured, of each node."""
    faces: int = 0
    lone_steps: tuple[float, ...] = ()
    """The spacing of any axis that has only one node."""

    @classmethod
    def of_corners(cls, grid: Grid) -> "Mesh":
        """Cells as faces. In a list of points no two of them share a node."""
        y, x = grid.edges() if grid.map_axes else grid.corners()
        unit = grid.raster.metres if grid.raster else 1.0
        return cls(
            "rectilinear" if grid.map_axes else "unstructured",
            (y.ravel() / unit, x.ravel() / unit),
            grid.faces,
        )

    @classmethod
    def of_centres(cls, grid: Grid) -> "Mesh":
        """Cells as nodes. Points are joined by no edges."""
        if not grid.map_axes:
            return cls("unstructured", (grid.latitude, grid.longitude))
        unit, (rows, columns) = grid.raster.metres if grid.raster else 1.0, grid.shape
        steps = tuple(step / unit for step in (grid.raster.steps if grid.raster else grid.spacing))
        mesh = cls(
            "rectilinear", tuple(axis / unit for axis in grid.map_axes), (rows - 1) * (columns - 1), steps
        )
        return replace(mesh, type="uniform_rectilinear") if grid.raster or mesh.is_even else mesh

    def stacked(self, count: int) -> "Mesh":
        """This grid in `count` levels, whose z is the index of the PFT, class or layer."""
        return Mesh(self.type, (np.arange(float(count)), *self.coordinates), 0, (1.0, *self.lone_steps))

    @property
    def is_rectilinear(self) -> bool:
        """Whether its nodes are in rows and columns."""
        return self.type.endswith("rectilinear")

    @property
    def is_even(self) -> bool:
        """Whether each axis is evenly spaced, to the rounding of single precision."""
        steps = (np.diff(axis) for axis in self.coordinates if axis.size > 1)
        return all(np.allclose(step, step[0], rtol=1e-4, atol=min(1e-4, 0.01 * step[0])) for step in steps)

    @property
    def spacing(self) -> Floats:
        """The mean step along each axis."""
        return np.array(
            [
                np.diff(axis).mean() if axis.size > 1 else self.lone_steps[k]
                for k, axis in enumerate(self.coordinates)
            ]
        )

    @property
    def nodes(self) -> int:
        """The count of nodes."""
        sizes = [axis.size for axis in self.coordinates]
        return sizes[0] if self.type == "unstructured" else int(np.prod(sizes))

    @cached_property
    def face_nodes(self) -> Ints:
        """The nodes of each face (face, 4), anticlockwise from the south-west."""
        if not (self.is_rectilinear and self.faces):
            return np.arange(4 * self.faces).reshape(-1, 4)
        rows, columns = (axis.size for axis in self.coordinates)
        south_west = np.arange(self.nodes).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
        return south_west + np.array([0, 1, columns + 1, columns])

    @cached_property
    def edges(self) -> tuple[Ints, Ints]:
        """The two nodes of each edge, and the four edges of each face."""
        sides = np.sort(np.stack([self.face_nodes, np.roll(self.face_nodes, -1, axis=1)], axis=-1))
        edge_nodes, face_edges = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
        return edge_nodes, face_edges.reshape(-1, 4)


SCALAR = Mesh("scalar", ())
"""The grid of a parameter."""
