"""Makes first-bag.zip: the payload of a bag, less its site. Run it with the first release (commit 2eb2f43)."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from izvod.pipelines.edition import build
from tests.pipelines.edition.packages.shelf import make_shelf

if __name__ == "__main__":
    with TemporaryDirectory() as scratch, make_shelf(Path(scratch, "project")) as project:
        data = build(project, Path(scratch, "bag"), format="bag").path / "data"
        for folder in ("site", "reduced", "tei/pictures"):
            shutil.rmtree(data / folder)
        shutil.make_archive(str(Path(__file__).with_name("first-bag")), "zip", data)
