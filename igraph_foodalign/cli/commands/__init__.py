"""The commands. Each is a function whose docstring is its help, and `app.COMMANDS` lists them."""
