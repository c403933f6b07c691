-- CAU for Neovim 0.7 or newer. Put this file in ~/.config/nvim/plugin/. It needs cau-lsp on PATH.
local client

local function evaluate(from, to)
  local params = vim.lsp.util.make_given_range_params(from, to, 0, vim.lsp.get_client_by_id(client).offset_encoding)
  if from then params.range["end"] = params.range.start end -- an empty range means the whole item
  local target = { uri = params.textDocument.uri, range = params.range }
  vim.lsp.buf_request(0, "workspace/executeCommand", { command = "cau.evaluate", arguments = { target } }, function() end)
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.cau",
  callback = function()
    vim.bo.filetype = "cau"
    vim.bo.commentstring = "-- %s"
    local config = { name = "cau", cmd = { "cau-lsp" }, root_dir = vim.fn.getcwd(), settings = { cau = { codeLens = true } } }
    if vim.lsp.start then
      client = vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
    end
    -- :CauEvaluate evaluates the visual selection, or else the item under the cursor.
    vim.api.nvim_buf_create_user_command(0, "CauEvaluate", function(options)
      local cursor = options.range == 0 and vim.api.nvim_win_get_cursor(0) or nil
      evaluate(cursor, cursor)
    end, { range = true })
  end,
})
