-- The configuration for `make try`: this plugin and nothing else.
local folder = vim.fs.dirname(vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p"))
vim.opt.runtimepath:prepend(folder)
require("cfg-ls")

vim.opt.number = true
vim.opt.signcolumn = "yes"
vim.opt.swapfile = false
vim.opt.completeopt = { "menuone", "noselect" }
vim.opt.statusline = "%t %m%= On a #> line: Enter tree, \\t trace │ gra fix │ :q! quit "

vim.api.nvim_create_autocmd("LspAttach", {
  callback = function(event)
    vim.keymap.set("n", "<CR>", "<Plug>(cfg-tree)", { buffer = event.buf })
    vim.keymap.set("n", "\\t", "<Plug>(cfg-trace)", { buffer = event.buf })
    vim.lsp.completion.enable(true, event.data.client_id, event.buf, { autotrigger = true })
  end,
})
