"""Building what users install: a wheel, and an archive with the same binary. Nothing is published."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from devlib.tools import ROOT, from_pypi, program_in, run, say

DIST = ROOT / "target" / "dist"
# Each file has the name under which its shell looks for it.
GENERATED = {
    "man/cmtui.1": ["man"],
    "completions/cmtui.bash": ["completions", "bash"],
    "completions/_cmtui": ["completions", "zsh"],
    "completions/cmtui.fish": ["completions", "fish"],
    "completions/cmtui.elv": ["completions", "elvish"],
    "completions/_cmtui.ps1": ["completions", "powershell"],
}


def fill(directory: Path, wheel: Path) -> None:
    """Puts in the wheel's binary, what that generates, and the manual."""
    shutil.copytree(ROOT / "docs", directory / "docs")
    for name in ("README.md", "LICENSE"):
        shutil.copy(ROOT / name, directory)
    with zipfile.ZipFile(wheel) as contents:
        [member] = [name for name in contents.namelist() if ".data/scripts/" in name]
        binary = directory / Path(member).name
        binary.write_bytes(contents.read(member))
    binary.chmod(0o755)
    for name, arguments in GENERATED.items():
        (directory / name).parent.mkdir(exist_ok=True)
        (directory / name).write_bytes(subprocess.check_output([str(binary), *arguments]))


def dist() -> None:
    maturin = program_in(from_pypi("maturin", "no maturin", "maturin>=1.9,<2"), "maturin")
    shutil.rmtree(DIST, ignore_errors=True)
    run(maturin, "build", "--release", "--out", DIST)
    [wheel] = DIST.glob("*.whl")
    project, version, *_, system = wheel.stem.split("-")
    # A wheel may have several tags for one system.
    name = f"{project}-{version}-{system.split('.')[0]}"
    with tempfile.TemporaryDirectory() as scratch:
        fill(Path(scratch) / name, wheel)
        kind = "zip" if os.name == "nt" else "gztar"
        archive = shutil.make_archive(str(DIST / name), kind, scratch, name, owner="root", group="root")
    say(f"built target/dist/{wheel.name} and target/dist/{Path(archive).name}")
