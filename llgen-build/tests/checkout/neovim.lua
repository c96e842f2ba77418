-- Edits a spec, and a file in its language, as a user would. `main.rs` runs this.

---@param what string
---@param holds fun(): boolean
local function await(what, holds)
  assert(vim.wait(20000, holds), what .. "\n" .. vim.inspect(vim.diagnostic.get(0)))
end

---@param count integer
local function await_problems(count)
  await("problems: " .. count, function()
    return #vim.diagnostic.get(0) == count
  end)
end

---@param text string
local function await_text(text)
  await(text, function()
    return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n"):find(text, 1, true) ~= nil
  end)
end

local function apply_fix()
  await_problems(1)
  local problem = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { problem.lnum + 1, problem.col })
  vim.lsp.buf.code_action({ apply = true })
  await_problems(0)
end

vim.fn.writefile({
  "[tokens]",
  "int = '\\d+'",
  "[skip]",
  "space = '\\s+'",
  "[rules]",
  "line = \"'é' itn | '(' line ')'\"",
}, "calc.toml")
vim.cmd.edit("calc.toml")
apply_fix()
await_text("'é' int |")
vim.api.nvim_win_set_cursor(0, { 2, 0 })
vim.lsp.buf.rename("number")
await_text("'é' number |")
vim.cmd.write()

vim.fn.writefile({ "(é 12" }, "sum.calc")
vim.cmd.edit("sum.calc")
apply_fix()
await_text("(é 12)")
await("a colour for the number", function()
  local tokens = vim.lsp.semantic_tokens.get_at_pos(0, 0, 4) or {}
  return #tokens == 1 and tokens[1].type == "number"
end)
