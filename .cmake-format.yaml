# Settings for cmake-lint, from the cmakelang package.
format:
  line_width: 100
lint:
  # Internal names start with `_`: a variable that shared an option's name would resolve it.
  function_pattern: "_?[a-z][0-9a-z_]+"
  macro_pattern: "_?[a-z][0-9a-z_]+"
  argument_var_pattern: "_?[a-z][0-9a-z_]*"
  local_var_pattern: "_?[A-Za-z][0-9A-Za-z_]*"
