"""The grid as the BMI describes one: nodes, edges and square faces."""

from functools import cached_property

import numpy as np

from bmi_dgvm.core.grid import Grid
from dgvm_engine.numerics.arrays import Floats, Ints


class Mesh:
    """The nodes of a grid, which are the corners of its cells. In a list of points no two cells share one."""

    def __init__(self, grid: Grid) -> None:
        self.is_rectilinear = grid.axes is not None
        self.faces = grid.faces
        y, x = grid.edges() if grid.axes else grid.corners()
        self.y: Floats = y.reshape(-1)
        self.x: Floats = x.reshape(-1)
        self.nodes = self.y.size * self.x.size if self.is_rectilinear else self.x.size

    @cached_property
    def face_nodes(self) -> Ints:
        """The nodes of each face (face, 4), anticlockwise from the south-west."""
        if not self.is_rectilinear:
            return np.arange(self.nodes).reshape(-1, 4)
        south_west = np.arange(self.nodes).reshape(self.y.size, self.x.size)[:-1, :-1].reshape(-1, 1)
        return south_west + np.array([0, 1, self.x.size + 1, self.x.size])

    @cached_property
    def edges(self) -> tuple[Ints, Ints]:
        """The two nodes of each edge, and the four edges of each face."""
        sides = np.sort(np.stack([self.face_nodes, np.roll(self.face_nodes, -1, axis=1)], axis=-1))
        edge_nodes, face_edges = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
        return edge_nodes, face_edges.reshape(-1, 4)
