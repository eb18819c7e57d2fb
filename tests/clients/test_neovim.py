"""The real Neovim, headless, with the set-up from the docs."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_the_documented_set_up_suppresses_and_formats(repository, built, project, tmp_path):
    page = (repository / "docs/editors.md").read_text()
    (tmp_path / "init.lua").write_text(re.findall(r"```lua\n(.*?)```", page, re.DOTALL)[-1])
    file = project / "a.py"
    file.write_bytes("\ufeffs = '🦀'; print(s)\r\nt = 't'\r\n".encode())
    script = Path(__file__).with_name("neovim.lua")
    ran = subprocess.run(
        ["nvim", "--headless", "-n", "-u", tmp_path / "init.lua", "-S", script, file],
        cwd=project,
        env={"HOME": str(tmp_path), "PATH": f"{built}{os.pathsep}{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=60,
        check=False,
    )
    assert ran.returncode == 0, ran.stderr.decode()
    expected = '\ufeffs = "🦀"; print(s)  # prose: ignore[no-print]\r\nt = "t"\r\nu = "🦀"\r\n'
    assert file.read_bytes().decode() == expected
