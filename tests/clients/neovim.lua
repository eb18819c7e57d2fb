-- Does in Neovim what a user would: types, picks a code action, formats and saves.

local function await(expected)
  local found
  local function arrived()
    found = vim.tbl_map(function(one)
      return ("%d:%d %s"):format(one.lnum, one.col, one.code or one.user_data.lsp.code)
    end, vim.diagnostic.get(0))
    table.sort(found)
    return table.concat(found, ", ") == expected
  end
  assert(vim.wait(30000, arrived), "the diagnostics are " .. vim.inspect(found))
end

local worked, failure = pcall(function()
  await("0:12 no-print, 0:4 double-quotes, 1:4 double-quotes")
  vim.cmd("normal! Gou = '🦀")
  await("2:4 syntax-error")
  vim.cmd("normal! A'")
  await("0:12 no-print, 0:4 double-quotes, 1:4 double-quotes, 2:4 double-quotes")

  vim.ui.select = function(items, options, choose)
    choose(vim.tbl_filter(function(item)
      return options.format_item(item):find("Suppress no-print", 1, true)
    end, items)[1])
  end
  vim.api.nvim_win_set_cursor(0, { 1, 13 })
  vim.lsp.buf.code_action()
  await("0:0 suppressed, 0:4 double-quotes, 1:4 double-quotes, 2:4 double-quotes")

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  await("0:0 suppressed")
  vim.cmd("write")
end)
io.stderr:write(failure or "")
vim.cmd(worked and "quitall" or "cquit")
