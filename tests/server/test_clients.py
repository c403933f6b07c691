"""Real Neovim and Emacs with the snippets in editors/, and pytest-lsp's client profiles."""

import json
import os
import re
import subprocess
import sys
from importlib import resources
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types

from editor import CONFIG, Editor, every_request, until
from support import ROOT, needs

pytestmark = pytest.mark.slow
SOURCE = "pair (λ𝑥. 𝑥) steps\n!plus 1 1\n"
FIRST_LOOK = ("inspection-locked on steps", "app(beta, r); beta", "⇒ !2 · 2 steps")
NEOVIM_0_11 = str(ROOT / ".cache" / "neovim" / "bin" / "nvim")  # .ci/run installs it
NEOVIMS = [
    pytest.param(path, marks=needs(path), id=name)
    for name, path in [("system", "nvim"), ("0.11", NEOVIM_0_11)]
]
NEOVIM = r"""
local told
vim.lsp.handlers["window/showMessage"] = function(_, params) told = params.message end
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end))
local found = vim.diagnostic.get(0)[1]
io.write(found.code, " on ", vim.fn.getline(1):sub(found.col + 1, found.end_col), "\n")
vim.api.nvim_win_set_cursor(0, { 2, 0 })
local here = vim.lsp.util.make_position_params(0, "utf-16")
local answers = vim.lsp.buf_request_sync(0, "textDocument/hover", here, 60000)
io.write(select(2, next(answers)).result.contents.value, "\n")
vim.cmd("CauEvaluate")
assert(vim.wait(60000, function() return told end))
io.write(told, "\n")
"""
EMACS_START = r"""
(defun wait-for (test)
  (with-timeout (60 (error "It never happened"))
    (while (not (funcall test)) (accept-process-output nil 0.05))))
(setq eglot-sync-connect t)
(find-file "demo.cau")
(apply #'eglot (eglot--guess-contact))
"""
EMACS = r"""
(wait-for (lambda () (flymake-start) (flymake-diagnostics)))
(let ((found (car (flymake-diagnostics))))
  (message "%s on %s" (and (string-match "outside every bang" (flymake-diagnostic-text found))
                           "inspection-locked")
           (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found))))
(forward-line 1)
(message "%S" (jsonrpc-request (eglot-current-server) :textDocument/hover
                               (eglot--TextDocumentPositionParams)))
(cau-evaluate)
(wait-for (lambda () (with-current-buffer "*Messages*" (string-match "2 · 2 s" (buffer-string)))))
"""


def drive(tmp_path, script, source, *command):
    (tmp_path / "demo.cau").write_text(source, encoding="utf-8")
    (tmp_path / command[-1].split()[-1]).write_text(script, encoding="utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": path, "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    environment["PYTHONPATH"] = os.environ.get("PYTHONPATH", "")
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(command, cwd=tmp_path, env=environment, check=False, **streams)
    return done.stdout.decode()


@pytest.fixture(params=NEOVIMS)
def neovim(request, tmp_path):
    def run(script, source=SOURCE, before=""):
        setup = [
            "--headless",
            "-n",
            "--cmd",
            before,
            "-u",
            ROOT / "editors" / "cau.lua",
            "demo.cau",
        ]
        script = f"print(select(2, pcall(function()\n{script}\nend)) or '')\nvim.cmd('quitall!')"
        return drive(tmp_path, script, source, request.param, *setup, "+luafile drive.lua")

    return run


def emacs(tmp_path, script, source=SOURCE):
    setup = ["--batch", "-f", "package-initialize", "-l", ROOT / "editors" / "cau.el"]
    script = f"{EMACS_START}{script}(eglot-shutdown (eglot-current-server))"
    return drive(tmp_path, script, source, "emacs", *setup, "-l", "drive.el")


def test_neovim(neovim):
    output = neovim(NEOVIM)
    assert all(wanted in output for wanted in FIRST_LOOK), output


@needs(NEOVIM_0_11)
@pytest.mark.parametrize("neovim", [NEOVIM_0_11], indirect=True, ids=["0.11"])
def test_neovim_0_11_starts_the_server_from_its_own_configuration(neovim):
    script = 'io.write("told ", vim.version().minor, " ", vim.lsp.config.cau.cmd[1], "\\n")'
    assert told(neovim(script)) == ["11 cau-lsp"]


@needs("emacs")
def test_emacs(tmp_path):
    output = emacs(tmp_path, EMACS)
    assert all(wanted in output for wanted in FIRST_LOOK), output


PARTS = "pair (λ𝑥. 𝑥) (succ 1) true\nsucc 2\n\nsucc 3\n"
NEOVIM_KEYS = r"""
local told = {}
vim.lsp.handlers["window/showMessage"] = function(_, params) table.insert(told, params.message) end
local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, true, true), "tx", false)
end
local function answer(keys)
  told = {}
  press(keys)
  assert(vim.wait(60000, function() return told[1] end), keys)
  io.write("\ntold ", (table.concat(told, "|"):gsub(" ·[^\n]*", ""):gsub("\n", " ")), "\n")
end
"""


def told(output):
    return re.findall(r"^told (.*)", output, re.MULTILINE)


def test_neovim_evaluates_the_range_that_it_is_given(neovim):
    answers = {
        ":4CauEvaluate<CR>": "⇒ 4",
        ":%CauEvaluate<CR>": "⇒ id ⇒ 3 ⇒ 4",
        ":2,$CauEvaluate<CR>": "⇒ 3 ⇒ 4",
        "gg0fsvf1:CauEvaluate<CR>": "⇒ 2",
        # The marks of that selection stay, and must not narrow a range over the same line.
        ":1CauEvaluate<CR>": "⇒ id",
        ":1,1CauEvaluate<CR>": "⇒ id",
        ":'<,'>CauEvaluate<CR>": "⇒ 2",
        "gg0f1v:CauEvaluate<CR>": "⇒ 1",
        "2G$V:CauEvaluate<CR>": "⇒ 3",
        "gg0f1vFs<Cmd>CauEvaluate<CR><Esc>": "⇒ 2",
        "G$:CauEvaluate<CR>": "⇒ 4",
    }
    script = NEOVIM_KEYS + "".join(f"answer([[{keys}]])\n" for keys in answers)
    output = neovim(script, PARTS)
    assert told(output) == list(answers.values()), output


def test_neovim_keeps_its_settings(neovim):
    script = NEOVIM_KEYS + 'answer(":CauEvaluate<CR>")'
    output = neovim(script, "100 id 1", before="lua vim.g.cau = { maxSteps = 7 }")
    assert told(output)[0].startswith("✗ limit after 7 steps"), output


def test_neovim_shows_a_refusal_once(neovim):
    script = f"""{NEOVIM_KEYS}
    assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end))
    local start = {{ line = 0, character = 0 }}
    local range = {{ start = start, ["end"] = start }}
    local target = {{ uri = vim.uri_from_bufnr(0), range = range }}
    local params = {{ command = "cau.replaceWithNormalForm", arguments = {{ target }} }}
    vim.lsp.buf_request_sync(0, "workspace/executeCommand", params, 60000)
    vim.wait(300)
    io.write("told ", table.concat(told, "\\ntold "), "\\n")"""
    (refusal,) = told(neovim(script, "1\nsteps"))
    assert "reduce" in refusal


@needs("emacs")
def test_emacs_evaluates_the_region(tmp_path):
    script = r"""
    (transient-mark-mode 1)
    (defvar told nil)
    (cl-defmethod eglot-handle-notification (_ (_m (eql window/showMessage)) &key _type message
                                               &allow-other-keys)
      (setq told message))
    (defun answer (from to)
      (setq told nil)
      (set-mark from)
      (goto-char to)
      (cau-evaluate)
      (wait-for (lambda () told))
      (message "told %s" (string-replace "\n" " " (replace-regexp-in-string " ·.*" "" told))))
    (answer 15 21) (answer 21 20) (answer (point-min) (point-max))
    (narrow-to-region 28 34) (answer 28 34) (answer 30 30)"""
    output = emacs(tmp_path, script, PARTS)
    assert told(output) == ["⇒ 2", "⇒ 1", "⇒ id ⇒ 3 ⇒ 4", "⇒ 3", "⇒ 3"], output


TYPED = "f = \\n.\n  let m = n in -- open\n\npair m m -- in\n\nf 1"
INDENTED = "f = \\n.\n  let m = n in -- open\n\n  pair m m -- in\n\nf 1\n"


def test_neovim_outdents_after_a_blank_line_and_reindents_nothing(neovim, tmp_path):
    output = neovim(f"{NEOVIM_KEYS}press([[i{TYPED}<Esc>gg=G:w<CR>]])", "")
    assert (tmp_path / "demo.cau").read_text() == INDENTED, output


@needs("emacs")
def test_emacs_outdents_after_a_blank_line(tmp_path):
    keys = json.dumps(TYPED.replace("\n", "\r"))
    script = f"(switch-to-buffer (current-buffer)) (execute-kbd-macro {keys}) (save-buffer)"
    output = emacs(tmp_path, script, "")
    assert (tmp_path / "demo.cau").read_text() == f"{TYPED}\n", output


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
