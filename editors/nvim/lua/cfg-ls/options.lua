--- The user's `vim.g.cfg_ls`, with the defaults filled in.
local M = {}

M.defaults = {
  cmd = false,
  inlay_hints = true,
  virtual_text = true,
  max_lines = 30,
  parser = "earley",
  embedded = true,
  keys = { next = "<Tab>", prev = "<S-Tab>", unfold = "+", fold = "-", hide = "q" },
  settings = {},
}

function M.get()
  local given = type(vim.g.cfg_ls) == "table" and vim.g.cfg_ls or {}
  local options = vim.tbl_extend("force", M.defaults, given)
  local keys = type(options.keys) == "table" and options.keys or {}
  options.keys = options.keys and vim.tbl_extend("force", M.defaults.keys, keys) or {}
  return options
end

return M
