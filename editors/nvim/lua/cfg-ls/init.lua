--- Loads the plugin, however its folder came onto the runtime path.
local M = {}

local folder = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h")
dofile(folder .. "/ftdetect/nltkcfg.lua")
dofile(folder .. "/plugin/cfg-ls.lua")

--- Optional. The same as setting `vim.g.cfg_ls`.
function M.setup(options)
  local before = type(vim.g.cfg_ls) == "table" and vim.g.cfg_ls or {}
  vim.g.cfg_ls = vim.tbl_extend("force", before, options or {})
end

return M
