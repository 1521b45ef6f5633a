"""Follow the tutorials as a reader would, and draw their figures. Run it with `make docs`."""

import contextlib
import re
import shlex
import shutil
import tempfile
from pathlib import Path

from bmi_dgvm.cli import app

DOCS = Path(__file__).parent
TUTORIALS = sorted((DOCS / "tutorials").glob("*.md"))


def follow(page, folder):
    """Do what a tutorial says, in a folder. Returns the file that each of its figures should show."""
    text, names = page.read_text("utf-8"), {}
    with contextlib.chdir(folder):
        for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
            if language == "python":
                exec(block, names)
            elif language == "yaml":
                Path("config.yaml").write_text(block, "utf-8")
            for line in block.splitlines() if language == "sh" else ():
                if status := app(shlex.split(line)[1:], standalone_mode=False):
                    raise RuntimeError(f"{line} ended with the status {status}")
    shown = re.findall(rf"figures/(tutorial_{page.stem}_(\w+\.png))", text)
    return {DOCS / "figures" / figure: next(folder.glob(f"*{made}")) for figure, made in shown}


if __name__ == "__main__":
    for tutorial in TUTORIALS:
        with tempfile.TemporaryDirectory() as scratch:
            for figure, made in follow(tutorial, Path(scratch)).items():
                shutil.copyfile(made, figure)
