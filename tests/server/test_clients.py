"""Real Neovim and Emacs with the snippets in editors/, and pytest-lsp's client profiles."""

import os
import subprocess
import sys
from importlib import resources
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types

from editor import CONFIG, Editor, every_request, until
from support import ROOT, needs

SOURCE = "pair (λ𝑥. 𝑥) steps\n!plus 1 1\n"
NEOVIM = r"""
local told
vim.lsp.handlers["window/showMessage"] = function(_, params) told = params.message end
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end))
local found = vim.diagnostic.get(0)[1]
io.write(found.code, " on ", vim.fn.getline(1):sub(found.col + 1, found.end_col), "\n")
vim.api.nvim_win_set_cursor(0, { 2, 0 })
local here = vim.lsp.util.make_position_params()
local answers = vim.lsp.buf_request_sync(0, "textDocument/hover", here, 60000)
io.write(select(2, next(answers)).result.contents.value, "\n")
vim.cmd("CauEvaluate")
assert(vim.wait(60000, function() return told end))
io.write(told, "\n")
"""
EMACS = r"""
(defun wait-for (test)
  (with-timeout (60 (error "It never happened"))
    (while (not (funcall test)) (accept-process-output nil 0.05))))
(setq eglot-sync-connect t)
(find-file "demo.cau")
(apply #'eglot (eglot--guess-contact))
(wait-for (lambda () (flymake-start) (flymake-diagnostics)))
(let ((found (car (flymake-diagnostics))))
  (message "%s on %s" (and (string-match "outside every bang" (flymake-diagnostic-text found))
                           "inspection-locked")
           (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found))))
(forward-line 1)
(message "%S" (jsonrpc-request (eglot-current-server) :textDocument/hover
                               (eglot--TextDocumentPositionParams)))
(cau-evaluate)
(wait-for (lambda () (with-current-buffer "*Messages*" (string-match "2 steps$" (buffer-string)))))
(eglot-shutdown (eglot-current-server))
"""


def drive(tmp_path, script, *command):
    (tmp_path / "demo.cau").write_text(SOURCE, encoding="utf-8")
    (tmp_path / ("drive.lua" if command[0] == "nvim" else "drive.el")).write_text(script)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": path, "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    output = subprocess.run(command, cwd=tmp_path, env=environment, check=False, **streams).stdout
    for wanted in ("inspection-locked on steps", "app(beta, r); beta", "⇒ !2 · 2 steps"):
        assert wanted in output.decode(), output.decode()


@needs("nvim")
def test_neovim(tmp_path):
    setup = ["--headless", "-n", "-u", ROOT / "editors" / "cau.lua"]
    drive(tmp_path, NEOVIM, "nvim", *setup, "demo.cau", "+luafile drive.lua", "+quit!")


@needs("emacs")
def test_emacs(tmp_path):
    setup = ["--batch", "-f", "package-initialize", "-l", ROOT / "editors" / "cau.el"]
    drive(tmp_path, EMACS, "emacs", *setup, "-l", "drive.el")


PROFILES = sorted(
    "@v".join(file.name.removesuffix(".json").rsplit("_v", 1))
    for file in resources.files("pytest_lsp.clients").iterdir()
    if file.name.endswith(".json")
)


@pytest.mark.parametrize("profile", PROFILES)
async def test_client_profiles(profile):
    client = await CONFIG.start()
    capabilities = pytest_lsp.client_capabilities(profile)
    await client.initialize_session(types.InitializeParams(capabilities=capabilities))
    editor = Editor(client)
    buffer = editor.open("-- Twice.\ndouble = \\n _x y. plus n n\n«double 3»\nsteps\n")
    await until(lambda: buffer.latest)
    for method, params in every_request(buffer.uri, buffer.selection):
        await editor.request(method, params)
    formats = capabilities.text_document.hover.content_format or []
    assert ("**" in (await buffer.hover())[1]) == ("markdown" in formats)
    assert client.messages[0].message.startswith("⇒ ")
    await client.shutdown_session()
    await client.stop()
