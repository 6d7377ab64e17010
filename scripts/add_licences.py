"""usage: add_licences.py BUILD WHEEL

Copies into the unpacked WHEEL the licence of each library whose headers the Ninja folder BUILD has
read, or that the wheel bundles. Fails on one that belongs to no Debian package.
"""

import importlib.metadata
import re
import shutil
import subprocess
import sys
from pathlib import Path

# The platform: nothing of it is in the wheel, or its licence exempts what is compiled in.
PLATFORM = re.compile(r"libc6|linux-libc|libstdc\+\+|libgcc|libclang|libcrypt|libpython")


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def packages_in(build: Path, wheel: Path) -> set[str]:
    headers = re.findall(r"^ +(/\S+)$", output_of("ninja", "-C", build, "-t", "deps"), re.M)
    paths = {str(Path(header).resolve()) for header in headers}
    patterns = {path for path in paths if path.startswith("/usr/include/")}
    for library in wheel.glob("*.libs/*"):  # auditwheel puts a hash into their names.
        patterns.add("*/" + re.sub(r"-[0-9a-f]{8}(?=\.so)", "", library.name))
    owners = output_of("dpkg-query", "--search", *sorted(patterns))
    return {name for name in re.findall(r"^[^:, ]+", owners, re.M) if not PLATFORM.match(name)}


def main() -> None:
    build, wheel = map(Path, sys.argv[1:])
    (information,) = wheel.glob("*.dist-info")
    folder = information / "licenses"
    for package in packages_in(build, wheel):
        text = Path("/usr/share/doc", package, "copyright").read_text()
        (folder / f"{package}.txt").write_text(text)
        for cited in re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", text):
            if Path(cited).is_file():
                shutil.copy(cited, folder)
    files = importlib.metadata.files("nanobind") or []
    licence = next(f for f in files if f.name == "LICENSE" and ".dist-info" in f.parts[0])
    (folder / "nanobind.txt").write_text(licence.read_text())
    print("Licences:", *sorted(path.name for path in folder.iterdir()))


if __name__ == "__main__":
    main()
