-- Edits main.ez through Neovim's own client. `editors.rs` checks the files that this leaves.

local function session()
  local id = vim.lsp.start_client({ cmd = { "gfsc", "lsp" }, root_dir = vim.fn.getcwd() })
  local buffer = vim.api.nvim_get_current_buf()
  vim.lsp.buf_attach_client(buffer, id)

  local function await_diagnostics(count)
    assert(vim.wait(60000, function() return #vim.diagnostic.get(buffer) == count end), "diagnostics")
  end
  local function ask(method, line, character, more)
    local parameters = vim.tbl_extend("force", more or {}, {
      textDocument = { uri = vim.uri_from_bufnr(buffer) },
      position = { line = line, character = character },
    })
    return vim.lsp.buf_request_sync(buffer, "textDocument/" .. method, parameters, 60000)[id].result
  end

  await_diagnostics(1)
  assert(vim.diagnostic.get(buffer)[1].lnum == 2)
  vim.api.nvim_buf_set_text(buffer, 2, 2, 2, 2, { "i" })
  await_diagnostics(0)

  assert(ask("hover", 2, 0).contents.value:find("Writes `$r0` as an integer", 1, true))
  assert(vim.uri_to_fname(ask("definition", 1, 8).uri) == vim.fn.getcwd() .. "/lib.ez")
  assert(vim.tbl_contains(vim.tbl_map(function(item) return item.label end, ask("completion", 1, 8)), "twice"))

  vim.lsp.util.apply_workspace_edit(ask("rename", 1, 8, { newName = "double" }), "utf-16")
  vim.lsp.util.apply_text_edits(ask("formatting", 0, 0, { options = { tabSize = 4, insertSpaces = true } }), buffer, "utf-16")
  vim.cmd("wall")
end

local has_passed, problem = xpcall(session, debug.traceback)
io.stderr:write(problem or "")
vim.cmd(has_passed and "qall!" or "cquit")
