-- Makes this repository a Neovim plugin. The plugin itself is in editors/nvim.
require("cfg-ls")
