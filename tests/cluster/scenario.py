"""`python -m tests.cluster.scenario FOLDER` inside a private namespace.

It writes what happened to FOLDER/log.json.
"""

import json
import subprocess
import sys
from pathlib import Path

import skerry
from skerry.formats.mkp.generator import generate
from tests.cluster.network import HEAD, Machine, lay_bridge
from tests.support import islands_side_by_side, wait_until

SECONDS = 75
SKERRY = "~/skerry-venv/bin/python -m skerry"


def main(folder):
    lay_bridge()
    (work := folder / "work").mkdir()
    (work / "hard.txt").write_text(generate(items=250, constraints=30))
    (work / "model.py").write_text("def cost(x):\n    import physics\n\n    return physics.drag(x)\n")
    (work / "physics.py").write_text("import time\n\ndef drag(x):\n    time.sleep(0.02)\n    return x @ x\n")
    (folder / "bare/skerry").mkdir(parents=True)
    (folder / "bare/skerry/__init__.py").write_text("raise ModuleNotFoundError(\"No module named 'skerry'\")")

    head, doomed, remote, late = Machine(1, folder), *(Machine(number, folder, work) for number in (2, 3, 4))
    bare = Machine(5, folder, work, PYTHONPATH=str(folder / "bare"))
    assert head.start_ray().wait() == 0
    assert [machine.start_ray().wait() for machine in (doomed, remote)] == [0, 0]

    def command(line, token=""):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return head.run(f"cd {work}; {token} {SKERRY} {line} --address={HEAD}:6379", **pipes)

    def outcome(process):
        return process.communicate()[1], process.returncode

    log = {"wrong token": outcome(command("solve hard.txt --seconds=60", "RAY_AUTH_TOKEN=wrong"))}
    log["own module"] = outcome(command("minimize model.py:cost --bounds=-1:1 --evaluations=300 --out=own"))

    def events():
        return skerry.load(work / "run").events["kind"].to_pylist()

    driver = command(f"solve hard.txt --seconds={SECONDS} --out=run")
    wait_until(lambda: (work / "run/run.json").exists())
    wait_until(lambda: len(islands_side_by_side(skerry.load(work / "run"))) == 3)  # after the head start
    log["before"] = skerry.load(work / "run").value
    doomed.power_off()
    remote.unplug()
    wait_until(lambda: events().count("restarted") >= 2, SECONDS)
    assert [machine.start_ray().wait() for machine in (late, bare)] == [0, 0]
    log["faults"] = outcome(driver)
    log["bare"] = outcome(command("solve hard.txt --seconds=60"))
    (folder / "log.json").write_text(json.dumps(log))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
