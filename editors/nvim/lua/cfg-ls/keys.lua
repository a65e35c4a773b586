--- Single keys for a view. They are borrowed only while the cursor is on its line.
local options = require("cfg-ls.options")

local M = {}

local borrowed

local function give_back()
  if borrowed and vim.api.nvim_buf_is_valid(borrowed.buffer) then
    vim.api.nvim_buf_call(borrowed.buffer, function()
      for key, before in pairs(borrowed.maps) do
        pcall(vim.keymap.del, "n", key, { buffer = true })
        if before.buffer == 1 then
          vim.fn.mapset(before)
        end
      end
    end)
  end
  borrowed = nil
end

function M.update(is_on_a_view)
  local buffer = vim.api.nvim_get_current_buf()
  if borrowed and is_on_a_view and borrowed.buffer == buffer then
    return
  end
  give_back()
  if not is_on_a_view then
    return
  end
  borrowed = { buffer = buffer, maps = {} }
  for name, key in pairs(options.get().keys) do
    if key then
      borrowed.maps[key] = vim.fn.maparg(key, "n", false, true)
      vim.keymap.set("n", key, "<Plug>(cfg-" .. name .. ")", { buffer = true, nowait = true })
    end
  end
end

--- How to tell the user to run a subcommand.
function M.name_of(subcommand)
  local key = options.get().keys[subcommand]
  return key and (key:match("^<(.*)>$") or key) .. ": " .. subcommand or ":Cfg " .. subcommand
end

return M
