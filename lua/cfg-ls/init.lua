-- Plugin managers look here for `setup`. The plugin itself is in editors/nvim.
local here = debug.getinfo(1, "S").source:sub(2)
local folder = vim.fn.fnamemodify(here, ":p:h:h:h") .. "/editors/nvim"
vim.opt.runtimepath:append(folder)
return dofile(folder .. "/lua/cfg-ls/init.lua")
