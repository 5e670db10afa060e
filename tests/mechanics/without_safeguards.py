"""Switch each safeguard off in a copy of the source, and check that its test then fails.

Run `python -m tests.mechanics.without_safeguards [WORD]` from the top of the checkout. Each one compiles
a solver afresh, so all of them take some twenty minutes. WORD keeps those whose file or test contains it.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCE_ROOTS = ("common", "materials", "fibre", "solvers", "validation")
SOLVERS, MEMORIES = "solvers/cfst_solvers/", "materials/cfst_materials/memories/"

# In each file: the text of a safeguard, the text that switches it off, and its test.
SAFEGUARDS = {
    SOLVERS + "stepping/stepper.py": [
        ("_BRACKET_KEPT = 0.75", "_BRACKET_KEPT = 1.0", "lateral-bracket"),
        ("not leaping and _passed_a_peak(here, tried)", "False", "lateral-peak"),
    ],
    SOLVERS + "stepping/limits.py": [
        ("_LEAST_STRAIN_TO_STOP = 0.002", "_LEAST_STRAIN_TO_STOP = 0.0", "drop_on_cracking"),
        ("curve[row, point] > peak[row] * HIGHER", "False", "no_point_stands_above"),
        ("HIGHER = 1 + 1e-12", "HIGHER = 1.0", "level_curve"),
    ],
    SOLVERS + "stepping/routes.py": [
        ("return progress.heading * place >= 0", "return True", "leaning_member"),
        ("GREATEST_HELD_STRAIN = 0.02", "GREATEST_HELD_STRAIN = 1e9", "huge_strain"),
    ],
    SOLVERS + "section/point.py": [
        ("_REACH_GROWTH = 2e-4,", "_REACH_GROWTH = 0.1,", "nearest_strain"),
        ("_LEAST_SINE_REACH = 0.25,", "_LEAST_SINE_REACH = 1e6,", "nearest_curvature"),
    ],
    SOLVERS + "section/cycles.py": [
        ("_RUNAWAY_STEPS = 0.01,", "_RUNAWAY_STEPS = 1e9,", "runs_away"),
    ],
    SOLVERS + "member/path.py": [
        ("_LONGEST_LEAP = 0.002, 0.6", "_LONGEST_LEAP = 0.0, 0.0", "member-leap"),
        ("_ONSET_WITHIN = 0.005", "_ONSET_WITHIN = 1e9", "member-onset"),
        ("_STRAYED_HEADING = 0.3, 0.0", "_STRAYED_HEADING = 1e9, 0.0", "member-strayed-shape"),
        ("_STRAYED_HEADING = 0.3, 0.0", "_STRAYED_HEADING = 0.3, -1e9", "member-strayed-heading"),
        ("_CORNER_WITHIN = 2e-4", "_CORNER_WITHIN = 0.0", "round_a_corner"),
        ("_LEAST_REACH = 0.2,", "_LEAST_REACH = 1e9,", "member-reach-in-step"),
        ("_REACH_BETWEEN_STEPS = 1e-3", "_REACH_BETWEEN_STEPS = 1e9", "member-reach-between"),
        ("return unstable_modes != (1 if load_rate < 0 else 0)", "return False", "would_branch"),
        ("_LEVEL = 0.005", "_LEVEL = -1e9", "wholly_plastic or flat_ended"),
        ("if _heals(log, N, high):", "if False:", "does_not_heal"),
    ],
    SOLVERS + "member/newton.py": [
        ("_MOST_STIFFENING = 2e-4, 3.0", "_MOST_STIFFENING = 0.0, 0.0", "member-onset")
    ],
    SOLVERS + "member/hinges.py": [
        ("_OUTSIDER_HANDICAP = 0.25", "_OUTSIDER_HANDICAP = 1.0", "member-handicap"),
        ("_NEARLY_CRITICAL = 0.8", "_NEARLY_CRITICAL = 1e9", "member-hinge-moves"),
        ("_SQUASHED = 1.0", "_SQUASHED = 1e300", "member-squashed"),
    ],
    SOLVERS + "lateral/path.py": [
        ("_LONGEST_LEAP = 0.01, 10.0", "_LONGEST_LEAP = 0.0, 0.0", "lateral-leap"),
        ("_ONSET_WITHIN = 0.005", "_ONSET_WITHIN = 1e9", "lateral-onset"),
        ("_LEAST_REACH = 4.0,", "_LEAST_REACH = 1e12,", "lateral-reach"),
        ("if progress.grip_due > 0 or step > onset.CLOSE_STEP:", "if True:", "hard_case or only_just"),
        ("return overturned and is_stiff and not leads", "return False", "overturned"),
        ("_ABSURD_STRAIN = 1.0", "_ABSURD_STRAIN = 1e300", "absurd or overturned"),
        ("_SOFTENING_STEP = 3e-4", "_SOFTENING_STEP = 1.0", "lateral-softening-step"),
        ("_FURTHEST_BACK = 0.1", "_FURTHEST_BACK = 1e9", "step_back"),
        ("if path.progress.heading:", "if False:", "match_opensees or finish_or_collapse or hard_case"),
    ],
    SOLVERS + "lateral/onset.py": [
        ("_FULL_GRIP = 0.25", "_FULL_GRIP = 1 - 1e-9", "only_just"),
        ("_WATCHED = 0.03", "_WATCHED = -1e9", "only_just"),
    ],
    SOLVERS + "lateral/holding.py": [
        ("_LARGEST_CHANGE = 5e-4", "_LARGEST_CHANGE = 1e9", "past_buckling"),
        ("if found and is_stable and", "if found and", "squashes_buckles_or_collapses"),
    ],
    SOLVERS + "lateral/newton.py": [
        ("_DAMPING = 6, 0.5", "_DAMPING = 6, 1.0", "lateral-damping"),
        ("LEAST_STRAIN_TO_HINGE = 0.002", "LEAST_STRAIN_TO_HINGE = 0.0", "cracking_makes_no_hinge"),
        ("min(shortfall, 1.0)", "0.0", "loops_stay_even"),
    ],
    MEMORIES + "steel_loops.py": [
        ("LEAST_REVERSAL = 2e-4", "LEAST_REVERSAL = 0.0", "slight_reversal"),
        ("LEAST_YIELD = 0.1", "LEAST_YIELD = 0.0", "has_not_yielded"),
        ("smaller(new_R, own.sharpest_R)", "new_R", "no_sharper"),
    ],
    MEMORIES + "concrete_loops.py": [
        ("smaller(plastic, strain - envelope_stress * (1 / own.steepest))", "plastic", "no_more_steeply")
    ],
}


def fails_without(file, safeguard, switched_off, test):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in (*SOURCE_ROOTS, "cfst", "tests"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        text = (copy / file).read_text(encoding="utf-8")
        assert text.count(safeguard) == 1, safeguard
        (copy / file).write_text(text.replace(safeguard, switched_off), encoding="utf-8")
        path = os.pathsep.join(str(copy / name) for name in ("", *SOURCE_ROOTS))
        tests = ["tests/mechanics/test_safeguards.py", "tests/mechanics/test_lateral.py"]
        outcome = subprocess.run(
            [sys.executable, "-m", "pytest", "-xq", "-k", test, *tests],
            cwd=copy,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            encoding="utf-8",
        )
    return outcome.returncode == 1 and "cannot compile" not in outcome.stdout


if __name__ == "__main__":
    word, needed = "".join(sys.argv[1:]), []
    for file, safeguards in SAFEGUARDS.items():
        for safeguard, switched_off, test in safeguards:
            if word in file or word in test:
                needed.append(fails_without(file, safeguard, switched_off, test))
                print("fails" if needed[-1] else "STILL PASSES", test, "with", switched_off, flush=True)
    sys.exit(0 if needed and all(needed) else 1)
