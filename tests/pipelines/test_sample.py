import json

from izvod.pipelines.sample import create_sample


def test_the_sample_is_at_every_stage_and_has_one_fault_to_find(izvod, tmp_path):
    create_sample(tmp_path / "sample").close()
    stages = {work["path"]: work["stage"] for work in json.loads(izvod("list", tmp_path / "sample", "--json").out)}
    assert set(stages.values()) >= {2, 3, 4, 5}
    problems = json.loads(izvod("validate", tmp_path / "sample", "--json").out)
    assert {problem["file"] for problem in problems if problem["severity"] == "error"} == {"PRISTAN/pismo"}
    assert izvod("verify", tmp_path / "sample").status == 0
    assert sorted(path.name for path in (tmp_path / "sample" / "to-import").iterdir()) == ["storozh.rtf", "tuman.png"]
