"""usage: nemo_answers.py PROGRAM FOLDER PREDICATE...

Has Nemo derive the predicates, and write each as a CSV file in the folder.
"""

import sys

import nmo_python


def main(program: str, folder: str, *predicates: str) -> None:
    engine = nmo_python.NemoEngine(nmo_python.load_file(program))
    engine.reason()
    output = nmo_python.NemoOutputManager(folder, overwrite=True)
    for predicate in predicates:
        engine.write_result(predicate, output)


if __name__ == "__main__":
    main(*sys.argv[1:])
