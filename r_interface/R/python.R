# Every call to Python goes through call_python(), as bytes each way.

bridge <- new.env(parent = baseenv())

# The arguments in ... are those of the Python function, in its order, or of a command in commands.py.
call_python <- function(command, ..., result = NULL, kind = NULL, options = list(), labels = list()) {
  connect()
  if (length(options) && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("Every option must be named, as in alpha = 0.25.")
  }
  if (!is.null(options[["test"]])) options[["test"]] <- test_parts(options[["test"]])
  request <- bridge$pack(list(
    arguments = list(...), options = options, labels = labels, kind = kind,
    result = if (!is.null(result)) handle(result), folder = tempdir(check = TRUE)
  ))
  outer <- bridge$functions # an R function may call the package in turn
  on.exit(bridge$functions <- outer)
  bridge$functions <- c(Filter(is.function, options), result[["functions"]], saved = function() result$saved)
  # R must not act on Ctrl-C while Python is on the stack: see r_process.py.
  reply <- suspendInterrupts({
    reply <- bridge$unpack(as_r(bridge$server$run(command, request)))
    if (isTRUE(reply$interrupt)) drop_pending_interrupt()
    reply
  })
  for (message in reply$warnings) {
    warning(warningCondition(message, class = "foodalign_warning"))
  }
  if (isTRUE(reply$interrupt)) interrupt()
  if (!is.null(reply$traceback)) fail(reply$error, "foodalign_python_error", traceback = reply$traceback)
  if (!is.null(reply$error)) fail(reply$error)
  reply$value
}

call_back <- function(name, bytes) {
  fun <- bridge$functions[[as_r(name)]]
  if (is.null(fun)) fun <- function(...) stop("Saved files hold no code. Keep R functions with saveRDS().")
  bridge$call_packed(fun, as_r(bytes))
}

# What Python needs to find a result again. It asks for the bytes only if it has forgotten the key.
handle <- function(x) list(key = x[["key"]], functions = as.list(names(x[["functions"]])))

as_r <- function(x) {
  if (inherits(x, "python.builtin.object")) reticulate::py_to_r(x) else x
}

fail <- function(message, class = NULL, ...) {
  stop(errorCondition(paste(message, collapse = " "), ..., class = c(class, "foodalign_error")))
}

fail_setup <- function(...) fail(c(...), "foodalign_setup_error")

drop_pending_interrupt <- function() {
  tryCatch(allowInterrupts(Sys.sleep(0.001)), interrupt = function(interrupt) NULL)
}

# Does what R does on Ctrl-C: tells any handler, then returns to the prompt.
interrupt <- function() {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
}

# The names of the variables that options were given as: cost = my_cost is called "my_cost" in results.
labels_of <- function(...) {
  lapply(Filter(is.name, as.list(substitute(list(...)))[-1]), as.character)
}

connect <- function() {
  if (!is.null(bridge$server)) return(invisible())
  start_python()
  suspendInterrupts({
    check_python_package()
    server <- reticulate::import("igraph_foodalign.r.reticulate_bridge.serve", convert = FALSE)
    sys.source(as_r(server$connect(call_back)), envir = bridge)
    bridge$server <- server
  })
}

start_python <- function() {
  if (reticulate::py_available()) return(invisible())
  # A fallback yields to RETICULATE_PYTHON and to use_python().
  own <- environment_python()
  variables <- c(library_path(), if (file.exists(own)) c(RETICULATE_PYTHON_FALLBACK = own))
  tryCatch(
    with_variables(variables, reticulate::py_config()),
    error = function(error) {
      chosen <- Sys.getenv("RETICULATE_PYTHON", own)
      fault <- if (file.exists(chosen)) python_fault(chosen)
      cause <- if (is.null(fault)) trimws(conditionMessage(error)) else paste(chosen, fault)
      fail_setup(
        sprintf("Python could not be started (%s).", cause),
        "Run install_foodalign(), and unset or correct RETICULATE_PYTHON if it is set."
      )
    }
  )
}

check_python_package <- function(wanted = as.character(utils::packageVersion("foodalign"))) {
  python <- reticulate::py_config()$python
  remedy <- python_remedy(python)
  version <- as_r(reticulate::import("platform", convert = FALSE)$python_version())
  if (release(version) < "3.11") {
    fail_setup(sprintf("foodalign needs Python 3.11 or later, and %s is %s.", python, version), remedy)
  }
  package <- tryCatch(
    reticulate::import("igraph_foodalign", convert = FALSE),
    error = function(error) {
      cause <- trimws(sub("\n.*", "", conditionMessage(error)))
      fail_setup(sprintf("The Python %s cannot import igraph_foodalign (%s).", python, cause), remedy)
    }
  )
  check_version(as_r(package$`__version__`), wanted, python, remedy)
}

check_version <- function(found, wanted, python, remedy) {
  if (release(found) != release(wanted)) {
    fail_setup(
      sprintf("This is foodalign %s, and the Python %s has igraph-foodalign %s.", wanted, python, found),
      "Install both from the same checkout or git URL.", remedy
    )
  }
}

release <- function(version) numeric_version(sub("^([0-9]+(\\.[0-9]+){0,2}).*", "\\1", version))

python_remedy <- function(python) {
  install <- "Run install_foodalign(\"<checkout or git URL>\") and restart R."
  if (nzchar(Sys.getenv("RETICULATE_PYTHON"))) {
    paste("RETICULATE_PYTHON chose that Python: unset it, or install igraph-foodalign there.", install)
  } else if (file.exists(environment_python()) && !same_folder(python, environment_python())) {
    "It was chosen before foodalign could choose its own. Restart R and call foodalign first."
  } else {
    install
  }
}

same_folder <- function(a, b) normalizePath(dirname(a)) == normalizePath(dirname(b))

# R puts the system's library folders first, so a Python that it starts would load the system's libpython.
library_path <- function() {
  folders <- strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1]]
  shadowing <- grepl("^(/usr)?/lib(64)?(/[^/]+-linux-[^/]+)?/?$", folders)
  if (any(shadowing)) c(LD_LIBRARY_PATH = paste(folders[!shadowing], collapse = ":"))
}

with_variables <- function(variables, code) {
  if (length(variables)) {
    before <- Sys.getenv(names(variables), unset = NA, names = TRUE)
    on.exit({
      Sys.unsetenv(names(before)[is.na(before)])
      if (!all(is.na(before))) do.call(Sys.setenv, as.list(before[!is.na(before)]))
    })
    do.call(Sys.setenv, as.list(variables))
  }
  code
}
