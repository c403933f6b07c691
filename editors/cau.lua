-- CAU for Neovim 0.7 or newer. Put this file in ~/.config/nvim/plugin/. It needs cau-lsp on PATH.
-- Settings go in your init.lua, as in: vim.g.cau = { maxSteps = 1000 }
local shared -- Neovim 0.7 does not reuse a client by itself
local typed -- the command line that is being carried out

local function config()
  local found = { name = "cau", cmd = { "cau-lsp" }, filetypes = { "cau" }, root_dir = vim.fn.getcwd() }
  if vim.g.cau and next(vim.g.cau) then
    found.init_options, found.settings = { cau = vim.g.cau }, { cau = vim.g.cau }
  end
  return found
end

if vim.lsp.enable then
  vim.filetype.add({ extension = { cau = "cau" } })
  vim.lsp.config("cau", config())
  vim.lsp.enable("cau")
end

-- Before Neovim 0.11, which does this by itself.
local function attach()
  if vim.lsp.start then return vim.lsp.start(config()) end
  if not (shared and vim.lsp.get_client_by_id(shared)) then shared = vim.lsp.start_client(config()) end
  if shared then vim.lsp.buf_attach_client(0, shared) end
end

local function ready_client()
  for _, client in pairs(vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)) do
    if client.name == "cau" and client.initialized then return client end
  end
end

-- The LSP position after some bytes of a line.
local function position(line, bytes, encoding)
  local before = vim.fn.getline(line):sub(1, bytes)
  local _, characters = before:gsub("[^\128-\191]", "")
  local _, surrogate_pairs = before:gsub("[\240-\247]", "")
  local units = { ["utf-8"] = #before, ["utf-32"] = characters }
  return { line = line - 1, character = units[encoding] or characters + surrogate_pairs }
end

local function lines(first, last)
  return first, 0, last, #vim.fn.getline(last)
end

local function selection(mode, from, to)
  if from[2] > to[2] or (from[2] == to[2] and from[3] > to[3]) then from, to = to, from end
  if mode == "V" then return lines(from[2], to[2]) end
  local last = vim.o.selection == "exclusive" and "" or vim.fn.matchstr(vim.fn.getline(to[2]), ".", to[3] - 1)
  return from[2], from[3] - 1, to[2], to[3] - 1 + #last
end

-- The first line and the bytes before it, and then the same of the end.
local function span(options)
  local mode, at = vim.fn.mode(), vim.fn.getpos
  if options.range == 0 then
    if mode:match("^[vV\22]") then return selection(mode, at("v"), at(".")) end
    return at(".")[2], 0, at(".")[2], 0 -- an empty range means the whole item
  end
  -- A command is told only line numbers, so '<,'> looks like any other range over the same lines.
  local has_marks = options.range == 2 and options.line1 == at("'<")[2] and options.line2 == at("'>")[2]
  local has_other_range = typed and typed:find("Cau", 1, true) and not typed:match("'<.*'>") and not typed:match("^%s*%*")
  if has_marks and not has_other_range then return selection(vim.fn.visualmode(), at("'<"), at("'>")) end
  return lines(options.line1, options.line2)
end

local function evaluate(options)
  if vim.fn.executable("cau-lsp") == 0 or not vim.wait(10000, function() return ready_client() ~= nil end) then
    return vim.notify("cau-lsp is not running. Is it on PATH?", vim.log.levels.ERROR)
  end
  local client = ready_client()
  local first, from, last, to = span(options)
  local encoding = client.offset_encoding
  local range = { start = position(first, from, encoding), ["end"] = position(last, to, encoding) }
  local params = { command = "cau.evaluate", arguments = { { uri = vim.uri_from_bufnr(0), range = range } } }
  local request = vim.fn.has("nvim-0.11") == 1 and function(...) client:request(...) end or client.request
  -- The server shows the result, or why it refuses, as a message.
  request("workspace/executeCommand", params, function() end, vim.api.nvim_get_current_buf())
end

-- A new line after a blank one starts a new item, unless the code above is unfinished.
function _G.cau_indent()
  local line = vim.v.lnum
  local above = vim.fn.prevnonblank(line)
  if above > line - 2 then return -1 end
  local code = vim.fn.getline(above):gsub("%-%-.*", "")
  local is_open = vim.fn.match(code, [=[\v\C([=.({[,;|→⇒▷]|[=|-]\>|<in)\s*$]=]) >= 0
  return is_open and -1 or 0
end

vim.api.nvim_create_autocmd("CmdlineLeave", {
  pattern = ":",
  callback = function()
    typed = vim.fn.getcmdline()
    vim.schedule(function() typed = nil end)
  end,
})

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.cau",
  callback = function()
    vim.bo.filetype = "cau"
    vim.bo.commentstring = "-- %s"
    vim.bo.indentexpr, vim.bo.indentkeys = "v:lua.cau_indent()", "o,O"
    vim.api.nvim_buf_create_user_command(0, "CauEvaluate", evaluate, { range = true })
    if not vim.lsp.enable then attach() end
  end,
})
