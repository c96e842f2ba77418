-- Opens the guide's file, makes a mistake in it, and asks for its outline. `main.rs` runs this.

vim.cmd.edit("demo.tasks")
vim.api.nvim_buf_set_lines(0, -1, -1, true, { "task late { run }" })

local function has_one_problem()
  return #vim.diagnostic.get(0) == 1
end
assert(vim.wait(60000, has_one_problem), vim.inspect(vim.diagnostic.get(0)))
assert(vim.diagnostic.get(0)[1].lnum == vim.fn.line("$") - 1, "the problem is on the last line")

local document = { textDocument = vim.lsp.util.make_text_document_params() }
local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/documentSymbol", document, 20000)))
assert(answer.result[1].name == "build", vim.inspect(answer))
