--- Trees and traces under a line. Each view hangs on an extmark, and so follows edits.
local client = require("cfg-ls.client")
local layout = require("cfg-ls.layout")
local options = require("cfg-ls.options")

local M = {}

local STEPS_PER_PAGE = 500
local namespace = vim.api.nvim_create_namespace("cfg-ls")
local group = vim.api.nvim_create_augroup("cfg-ls-inline", {})
local views = {}
local latest

function M.row_of(view)
  local row = vim.api.nvim_buf_get_extmark_by_id(view.buffer, namespace, view.mark, {})[1]
  return math.min(row or 0, vim.api.nvim_buf_line_count(view.buffer) - 1)
end

local function draw(view, row)
  row = row or M.row_of(view)
  local text = vim.api.nvim_buf_get_lines(view.buffer, row, row + 1, true)[1]
  -- Inside the line and leaning left, the mark outlasts both new lines above and a retyped line.
  view.mark = vim.api.nvim_buf_set_extmark(view.buffer, namespace, row, math.min(1, #text), {
    id = view.mark,
    right_gravity = false,
    virt_lines = layout.virtual_lines(view, row),
    virt_lines_overflow = "scroll",
  })
  -- Neovim does not repaint virtual lines that reach the bottom of the window.
  vim.api.nvim__redraw({ buf = view.buffer, valid = false, flush = false })
end

--- Neovim does not scroll for virtual lines by itself.
local function scroll_into_sight(view)
  local row = M.row_of(view)
  if vim.api.nvim_get_current_buf() ~= view.buffer or vim.fn.line(".") ~= row + 1 then
    return
  end
  local room, top = vim.fn.winheight(0) - #layout.virtual_lines(view, row), vim.fn.line("w0") - 1
  local function rows_down_to_view()
    return vim.api.nvim_win_text_height(0, { start_row = top, start_vcol = 0, end_row = row }).all
  end
  while top < row and rows_down_to_view() > room do
    top = top + 1
  end
  vim.fn.winrestview({ topline = top + 1, topfill = 0 })
end

function M.hide(view)
  views[view] = nil
  view.cancel()
  if vim.api.nvim_buf_is_loaded(view.buffer) then
    vim.api.nvim_buf_del_extmark(view.buffer, namespace, view.mark)
  end
end

--- The server command for a view, and the arguments that say which sentence it is about.
function M.request_of(view)
  local arguments = view.sentence and { sentence = view.sentence } or { line = M.row_of(view) }
  arguments.parser = view.parser
  arguments.features, arguments.failures = view.is_detailed and "full" or nil, view.is_detailed
  return view.kind == "trace" and "trace" or "parse", arguments
end

local function refresh(view, is_asked_for)
  local name, arguments = M.request_of(view)
  arguments.width = layout.room(view.buffer, M.row_of(view))
  if view.kind == "trace" then
    arguments.offset, arguments.limit = view.index - view.index % STEPS_PER_PAGE, STEPS_PER_PAGE
  else
    arguments.offset, arguments.limit, arguments.against = view.index, 1, view.previous
  end
  -- Kept on the view, because fresh results may replace this request before it is answered.
  view.should_scroll = view.should_scroll or is_asked_for
  view.cancel()
  view.cancel = client.execute(view.buffer, name, arguments, function(result)
    local last = result.offset + (result.steps and #result.steps - 1 or 0)
    if result.steps and #result.steps == 0 and result.offset > 0 then
      view.index = math.max(0, math.min((result.totalSteps or 0) - 1, result.offset - 1))
      return refresh(view)
    end
    view.index = math.max(0, math.min(view.index, last))
    view.result, view.error, view.is_stale = result, nil, false
    draw(view)
    if view.should_scroll then
      view.should_scroll = false
      scroll_into_sight(view)
    end
  end, function(message)
    if view.result then
      view.error, view.is_stale = message, false
      draw(view)
    else
      M.hide(view)
      client.tell(message, vim.log.levels.WARN)
    end
  end)
end

function M.in_buffer(buffer)
  return vim.tbl_filter(function(view)
    return view.buffer == buffer
  end, vim.tbl_keys(views))
end

local function at_row(buffer, row)
  return vim.iter(M.in_buffer(buffer)):find(function(view)
    return M.row_of(view) == row
  end)
end

function M.under_cursor()
  return at_row(vim.api.nvim_get_current_buf(), vim.fn.line(".") - 1)
end

--- The view under the cursor, or else the one that was opened last.
function M.current()
  return M.under_cursor() or (views[latest] and latest) or nil
end

--- Opens a "tree" or a "trace" under the cursor's line, for its test or for a given sentence.
function M.show(kind, parser, sentence)
  local old = M.under_cursor()
  if old then
    M.hide(old)
  end
  latest = {
    buffer = vim.api.nvim_get_current_buf(),
    kind = kind,
    parser = kind == "trace" and (parser or options.get().parser) or nil,
    sentence = sentence or (old and old.sentence),
    index = 0,
    cancel = function() end,
  }
  views[latest] = true
  draw(latest, vim.fn.line(".") - 1)
  refresh(latest, true)
end

--- Goes to a tree or a step, counted from 0.
function M.go_to(view, index)
  local result = view.result or {}
  local total = view.kind == "trace" and result.totalSteps or tonumber(result.parses)
  view.previous = view.index
  view.index = math.max(0, math.min(index, (total or math.huge) - 1, 2 ^ 46))
  if result.steps and result.steps[view.index - result.offset + 1] then
    draw(view)
  else
    refresh(view, true)
  end
end

--- All the features of a tree, or the failed unifications of a trace.
function M.toggle_detail(view)
  view.is_detailed = not view.is_detailed
  refresh(view, true)
end

local function follow_results(event)
  for _, file in ipairs(event.data.files) do
    local is_test, taken = {}, {}
    for _, test in ipairs(file.tests) do
      is_test[test.line] = true
    end
    for view in pairs(views) do
      local is_concerned = vim.uri_from_bufnr(view.buffer) == file.uri
      if is_concerned and file.version == vim.lsp.util.buf_versions[view.buffer] then
        local row = M.row_of(view)
        if taken[row] or not (view.sentence or is_test[row]) then
          M.hide(view)
        else
          taken[row] = true
          refresh(view)
        end
      end
    end
  end
end

vim.api.nvim_create_autocmd("User", {
  group = group,
  pattern = "CfgResults",
  callback = follow_results,
})

vim.api.nvim_create_autocmd("LspNotify", {
  group = group,
  callback = function(event)
    if event.data.method == "textDocument/didChange" then
      for _, view in ipairs(M.in_buffer(vim.uri_to_bufnr(event.data.params.textDocument.uri))) do
        view.is_stale = true
        draw(view)
      end
    end
  end,
})

vim.api.nvim_create_autocmd("BufUnload", {
  group = group,
  callback = function(event)
    vim.tbl_map(M.hide, M.in_buffer(event.buf))
  end,
})

return M
