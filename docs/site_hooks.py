"""MkDocs hooks that put the notebooks in the site, so that the pages' links to them work there too."""

import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel
from nbconvert import HTMLExporter

EXAMPLES = Path(__file__).parents[1] / "coupling_examples"
HOSTS = sorted((EXAMPLES / "hosts").glob("*.py"))


def on_files(files, config):
    """Add each notebook as a page with its saved figures, and the files that the notebooks link to."""
    for path in sorted(EXAMPLES.glob("*.ipynb")):
        page = HTMLExporter().from_filename(str(path))[0]
        page = re.sub(r'href="\.\./docs/(\w+)\.md', r'href="../\1.html', page)
        page = re.sub(r'href="\.\./README\.md[^"]*', 'href="../index.html', page)
        files.append(File.generated(config, f"{EXAMPLES.name}/{path.stem}.html", content=page))
    for path in (*HOSTS, EXAMPLES.parent / "environment.yml"):
        place = path.relative_to(EXAMPLES.parent).as_posix()
        files.append(
            File.generated(config, place, abs_src_path=str(path), inclusion=InclusionLevel.NOT_IN_NAV)
        )
    return files


def on_page_markdown(markdown, **_):
    """In the checkout the notebooks are beside `docs`; in the site they are inside it."""
    return re.sub(r"\.\./(coupling_examples/\w+)\.ipynb", r"\1.html", markdown)
