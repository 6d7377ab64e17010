"""Run by ProbLog's own Python: compiles a program to an SDD once, and times its re-evaluation.

Reads {"program", "rows", "limit"} as JSON, where a row gives each fact's probability. Writes the
answers for as many rows as fit in the limit, and the time that they took.
"""

import importlib
import json
import sys
import time


def main() -> None:
    request = json.load(sys.stdin)
    program = importlib.import_module("problog.program").PrologString(request["program"])
    sdd = importlib.import_module("problog.sdd_formula").SDD.create_from(program)
    terms = {str(name): name for name, _ in sdd.get_names()}
    rows = [{terms[fact]: weight for fact, weight in row.items()} for row in request["rows"]]
    sdd.evaluate()  # Whatever it builds on first use is not timed.

    values = []
    wall, cpu = time.perf_counter(), time.process_time()
    for row in rows:
        values.append({str(atom): p for atom, p in sdd.evaluate(weights=row).items()})
        if time.perf_counter() - wall > request["limit"]:
            break
    times = {"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}
    json.dump({"values": values, **times}, sys.stdout)


if __name__ == "__main__":
    main()
