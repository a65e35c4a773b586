--- Tells grammars from the INI files that share their extension.
local M = {}

local LINES_READ = 1000
local SIGNS = {
  "^%s*%%%s*start%s",
  "^%s*#>%s",
  "^%s*#%s*cfg%-ls%s*:",
  "^%s*[%d.]+%s+[^%s=:]+%s+[^%s=:]",
}

local function is_rule(line)
  local bare = line:sub(1, 500):gsub("%b[]", ""):gsub("→", "->"):gsub("::=", "->")
  return bare:match("^%s*[^%s#;=:]+%s*%-+>") ~= nil
end

local function looks_like_grammar(buffer)
  local found = false
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, LINES_READ, false)) do
    if line:match("^%[[^%]]*%]%s*$") and not found then
      return false
    end
    found = found or is_rule(line) or vim.iter(SIGNS):any(function(sign)
      return line:match(sign) ~= nil
    end)
  end
  return found
end

function M.filetype(path, buffer)
  local stem = path:match("^(.*)_sentences%.txt$")
  if stem then
    local has_grammar = vim.iter({ ".cfg", ".pcfg", ".fcfg" }):any(function(extension)
      return vim.uv.fs_stat(stem .. extension) ~= nil
    end)
    return has_grammar and "nltkcfg-sentences" or nil
  end
  if path:lower():match("%.[pf]cfg$") or (buffer and buffer > 0 and looks_like_grammar(buffer)) then
    return "nltkcfg"
  end
end

--- A first sieve, so that other Python files start no server.
function M.loads_a_grammar(buffer)
  local code = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
  local has_call = code:find("fromstring", 1, true)
    and (code:find("CFG%f[%W]") or code:find("FeatureGrammar", 1, true))
  return (has_call or code:find("parse_[pf]?cfg")) ~= nil and code:find("->", 1, true) ~= nil
end

function M.look_again(buffer)
  local is_undecided = vim.list_contains({ "", "cfg", "conf" }, vim.bo[buffer].filetype)
  local filetype = is_undecided and M.filetype(vim.api.nvim_buf_get_name(buffer), buffer)
  if filetype then
    vim.bo[buffer].filetype = filetype
  end
end

return M
