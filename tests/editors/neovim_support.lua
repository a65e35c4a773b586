-- What the Lua snippets of test_neovim.py can call.
_G.messages = {}
vim.notify = function(message)
  table.insert(_G.messages, message)
end

function _G.wait_for(what, holds)
  assert(vim.wait(30000, holds, 20), "timed out waiting for " .. what .. vim.inspect(_G.messages))
end

--- The virtual lines or the virtual text in a namespace, as text with its line number.
function _G.shown(namespace)
  local texts = {}
  local id = vim.api.nvim_get_namespaces()[namespace or "cfg-ls"] or 0
  local marks = id > 0 and vim.api.nvim_buf_get_extmarks(0, id, 0, -1, { details = true }) or {}
  for _, mark in ipairs(marks) do
    local details = mark[4]
    local own = details.virt_text or { { details.hl_group } }
    for _, line in ipairs(details.virt_lines or { own }) do
      local parts = vim.tbl_map(function(chunk)
        return chunk[1]
      end, line)
      texts[#texts + 1] = (mark[2] + 1) .. ":" .. table.concat(parts)
    end
  end
  return table.concat(texts, "\n")
end

function _G.expect(pattern, namespace)
  local is_found = vim.wait(30000, function()
    vim.cmd("redraw")
    return _G.shown(namespace):find(pattern) ~= nil
  end, 20)
  local seen = _G.shown(namespace) .. "\n" .. vim.inspect(_G.messages)
  assert(is_found, ("no %s in:\n%s"):format(pattern, seen))
end

function _G.screen()
  vim.cmd("redraw!")
  local rows = {}
  for row = 1, vim.o.lines do
    for column = 1, vim.o.columns do
      rows[row] = (rows[row] or "") .. vim.fn.screenstring(row, column)
    end
  end
  return table.concat(rows, "\n")
end

function _G.see(pattern)
  local is_seen = vim.wait(30000, function()
    return _G.screen():find(pattern) ~= nil
  end, 50)
  assert(is_seen, ("no %s in:\n%s%s"):format(pattern, _G.screen(), vim.inspect(_G.messages)))
end

--- Scripts get no CursorMoved by themselves.
function _G.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mx", false)
  vim.cmd("doautocmd <nomodeline> CursorMoved")
end

function _G.open(name)
  vim.cmd.edit(vim.fn.fnameescape(name))
  _G.wait_for("the server", function()
    return #vim.lsp.get_clients({ bufnr = 0 }) == 1
  end)
end

function _G.set_line(number, text)
  vim.api.nvim_buf_set_lines(0, number - 1, number, true, { text })
end

function _G.text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

function _G.run_and_quit(script)
  local is_fine, complaint = pcall(dofile, script)
  print(complaint)
  vim.cmd(is_fine and "qall!" or "cquit!")
end
