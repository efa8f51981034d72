"""Compiles the simulator's hot modules with mypyc. Usage: python compile_core.py FOLDER

FOLDER becomes `agvsim/_compiled`, where _core.py looks for it.
"""

import json
import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from _core import FOLDER, MANIFEST, PACKAGES, source_digest, status

ROOT = Path(__file__).resolve().parent
HOT = (
    "sim/ticks.py",
    "sim/traffic/cost_map.py",
    "sim/traffic/curve.py",
    "sim/traffic/drive.py",
    "sim/traffic/kinematics.py",
    "sim/traffic/network.py",
    "sim/traffic/steering.py",
    "sim/traffic/movement.py",
    "sim/traffic/free/*.py",
    "sim/traffic/reserve/*.py",
    "sim/traffic/steps/*.py",
    "sim/traffic/router.py",
    "dispatch/backlog.py",
    "sim/fleet/recorder.py",
    "sim/fleet/tracker.py",
    "sim/fleet/vehicle.py",
    "sim/fleet/parking.py",
    "sim/control/planner_views.py",
    "dispatch/auto/joining.py",
    "dispatch/auto/schedule.py",
    "dispatch/auto/search.py",
    "dispatch/auto/trips.py",
)


def compile_into(target: Path) -> None:
    from mypyc.build import mypycify
    from setuptools import setup

    files = [it for pattern in HOT for it in sorted(ROOT.glob(pattern)) if it.stem != "__init__"]
    paths = [str("agvsim" / it.relative_to(ROOT)) for it in files]
    digest = source_digest()
    with TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in PACKAGES:
            shutil.copytree(
                ROOT / name, Path("agvsim", name), ignore=shutil.ignore_patterns("*.pyc")
            )
        Path("agvsim", "__init__.py").touch()
        flags = "--ignore-missing-imports", "--follow-imports=silent", "--no-site-packages"
        extensions = mypycify(
            [*flags, *paths], opt_level="2", debug_level="0", group_name="agvsim._compiled.core"
        )
        for extension in extensions if os.name == "posix" else ():
            extension.extra_compile_args.append("-ffp-contract=off")  # round as Python does
        setup(ext_modules=extensions, packages=[], script_args=["-q", "build_ext", "-b", "out"])
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir(parents=True)
        modules = {}
        for built in sorted(Path("out").rglob("*.*")):
            name = ".".join([*built.parent.parts[1:], built.name.partition(".")[0]])
            modules[name] = f"{name}.{built.name.partition('.')[2]}"
            shutil.copy(built, target / modules[name])
        os.chdir(ROOT)
    (target / MANIFEST).write_text(json.dumps({"source": digest, "modules": modules}))


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    if folder != FOLDER or not status()[1]:  # or it is up to date
        compile_into(folder)
