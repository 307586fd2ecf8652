-- Drives the language server from headless Neovim, and prints what an author would see.

local client = vim.lsp.start_client({ cmd = { os.getenv("CALCRW"), "lsp" }, root_dir = vim.fn.getcwd() })

local function say(text)
  io.stdout:write(text:gsub("`+\n?", ""):gsub("%s+$", ""):gsub("\n", "\n    "), "\n")
end

local function await(condition)
  assert(vim.wait(120000, condition, 10), "the server did not answer")
end

-- Leaves the cursor at the start of the text.
local function find(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V\\C" .. text, "c") > 0, text)
  return vim.api.nvim_win_get_cursor(0)
end

local function ask(method, parameters)
  local reply = vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 120000)[client]
  return reply and reply.result
end

local function diagnostics(count)
  await(function() return #vim.diagnostic.get(0) == count end)
  for _, found in ipairs(vim.diagnostic.get(0)) do
    say(("  %s %d:%d %s"):format(vim.diagnostic.severity[found.severity], found.lnum + 1, found.col + 1, found.message))
  end
end

local function open(file, count)
  say(file)
  vim.cmd("hide edit " .. file)
  vim.lsp.buf_attach_client(0, client)
  await(function() return vim.lsp.get_client_by_id(client) ~= nil and vim.lsp.get_client_by_id(client).initialized end)
  diagnostics(count)
end

local function type_over(old, new, count)
  local line, column = unpack(find(old))
  vim.api.nvim_buf_set_text(0, line - 1, column, line - 1, column + #old, { new })
  say(("  typed %s for %s"):format(new, old))
  diagnostics(count)
end

-- Verdicts come one by one, so this waits until the hover has a word in it.
local function hover(text, word)
  find(text)
  local shown
  await(function()
    shown = ask("hover", vim.lsp.util.make_position_params())
    return shown and shown.contents.value:find(word, 1, true) ~= nil
  end)
  say(("  hover on %s: %s"):format(text, shown.contents.value:match("[^\n]*" .. vim.pesc(word) .. "[^\n]*")))
end

local function definition(text)
  find(text)
  local found = ask("definition", vim.lsp.util.make_position_params())
  say(("  %s is defined at %s:%d"):format(text, found.uri:match("[^/]*$"), found.range.start.line + 1))
end

local function simplify(text)
  local line, column = unpack(find(text))
  local parameters = vim.lsp.util.make_given_range_params({ line, column }, { line, column + #text - 1 })
  parameters.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask("codeAction", parameters)[1].edit, "utf-16")
  say("  simplified: " .. vim.fn.getline(line))
end

local function session()
  open("total.gcl", 1)
  hover("N - n", "Int")
  definition("s + 3")
  type_over("s + 3", "s + 2", 0)
  hover("s = 2 * N", "proved")
  simplify("N + 1 - N - 1")
  type_over("s + 2", "t + 2", 1)

  open("hole.gcl", 1)
  hover("[!", "x > 1")

  open("shapes.calc", 0)
  hover("area s", "Shape")
  definition("area s")
  simplify("side * side + side - side")
  type_over("w * h", "w ∧ h", 1)

  open("Clock.sw", 1)
  hover("step n", "Nat")
  hover("grows", "proved")
  definition("step n")
  simplify("n + n - n - 1")
  open("Counter.sw", 0)
  type_over("n + 2", "n", 0)
  open("Clock.sw", 2)

  open("larger.arc", 1)
  hover("a ↑ b", "Int")
  definition("a ↑ b")
  simplify("a + b - b")

  open("paths.axl", 0)
  definition("edge %x")
  type_over("(edge a b)", "(edge a b", 1)
end

local has_ended, failure = pcall(session)
if not has_ended then
  io.stderr:write(tostring(failure), "\n")
end
vim.cmd(has_ended and "qall!" or "cquit!")
