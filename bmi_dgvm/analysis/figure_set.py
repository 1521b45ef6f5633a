"""A set of named figures, which a notebook shows and a command saves."""

import io
import os
from pathlib import Path

from matplotlib.figure import Figure

from bmi_dgvm.core.errors import InputError


class Figures(dict[str, Figure]):
    """Matplotlib figures by name. As the last line of a notebook's cell it shows them all."""

    def save(self, folder: str | os.PathLike[str], prefix: str = "") -> list[Path]:
        """Write each figure as `folder`/<prefix><name>.png, and return the paths."""
        paths = [Path(folder, f"{prefix}{name}.png") for name in self]
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            for path, figure in zip(paths, self.values(), strict=True):
                figure.savefig(path)
        except OSError as error:
            raise InputError(f"{error.filename}: {error.strerror}. Choose another folder with --to") from None
        return paths

    def _ipython_display_(self) -> None:
        from IPython.display import Image, display

        for figure in self.values():
            picture = io.BytesIO()
            figure.savefig(picture, format="png", dpi=90)
            display(Image(picture.getvalue()))
