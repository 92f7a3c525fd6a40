import json
from argparse import Namespace

from benchmarks import planner, planner_crew

SHEET = """role,start,end,min_needed,max_needed
Gate,2024-05-30 09:00:00,2024-05-30 11:15:00,1,2
Kitchen,2024-05-30 11:00:00,2024-05-30 13:00:00,1,1
Bar,2024-05-30 11:00:00,2024-05-30 13:00:00,1,1
Stage,2024-05-30 14:00:00,2024-05-30 16:00:00,0,1
Info,2024-05-30 14:00:00,2024-05-30 16:00:00,0,1
"""


def test_the_benchmark_solves_a_sheet_and_gives_its_bounds(tmp_path, capsys):
    (tmp_path / "sheet.csv").write_text(SHEET)
    planner_crew.main(str(tmp_path / "sheet.csv"), "1")
    instance = json.loads(capsys.readouterr().out)
    instance["people"][0].update(max_hours=8, slots={"2024-05-30/1": 2}, sections={"Gate": 1}, tags=[])
    (tmp_path / "day.json").write_text(json.dumps(instance))

    line = planner.measure(tmp_path / "day.json", Namespace(out=None, seconds=600, cpu_time=True, bound=True))

    assert line.startswith("day: filled 2 of 6, 2 of 3 towards minimums, 9 points")
    assert line.endswith("bounds: 2 filled, 2 towards minimums")
    assert json.loads((tmp_path / "day.solution.json").read_text()) == {
        "assignments": [{"person": "p0", "shift": "s0"}, {"person": "p0", "shift": "s1"}]
    }
