vim.bo.commentstring = "# %s"
vim.bo.comments = ":#>,:#"
-- Without this, gq would join the rules into a paragraph while no server is attached.
vim.bo.formatexpr = "v:lua.vim.lsp.formatexpr({'timeout_ms': 10000})"
vim.bo.formatoptions = vim.bo.formatoptions:gsub("[tca]", "")
vim.b.undo_ftplugin = "setlocal commentstring< comments< formatexpr< formatoptions<"
