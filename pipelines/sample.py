"""The sample project: a small invented almanac, with works at different stages."""

import shutil
import tomllib
from pathlib import Path

from izvod.core.i18n import tr
from izvod.repository import Kind, Project
from izvod.repository.describing import Card
from izvod.resources import resource_path


def create_sample(folder: Path, title: str = "", database: str = "") -> Project:
    """Make the sample in a new folder. Its `to-import` folder holds an RTF file and a page image to try Import on."""
    source = resource_path("sample")
    plan = tomllib.loads((source / "sample.toml").read_text("utf-8"))
    project = Project.create(folder, title=title or plan["title"], database=database)
    tree = project.tree
    with project.transaction():
        about = plan["book"]
        book = tree.create(
            tree.root(), Kind.BOOK, about["code"], description=about["description"], card=Card.of(**about["card"])
        )
        parts = {"": book}
        stages = {}
        for entry in plan["works"]:
            part = entry.get("part", "")
            if part not in parts:
                parts[part] = tree.create(book, Kind.BOOK, part, title=part)
            work = tree.create(parts[part], Kind.WORK, entry["name"], card=Card.of(**entry["card"]))
            if "stage" in entry:
                text = (source / "works" / f"{entry['name']}.xml").read_bytes()
                project.texts.save(work, text, message=tr("An invented text of the sample"))
                stages[work.id] = entry["stage"]
        # Only now, when every link has its target, can the works pass their gates.
        for work_id, stage in stages.items():
            for _ in range(1, stage):
                project.stages.advance(work_id)
    (folder / "to-import").mkdir(exist_ok=True)
    for name in ("storozh.rtf", "tuman.png"):
        shutil.copyfile(source / "to-import" / name, folder / "to-import" / name)
    return project
