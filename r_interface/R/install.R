#' Set up the Python side
#'
#' With reticulate 1.41 or later there is no need for this: the first call that computes fetches a Python
#' and its packages, by reticulate's `py_require()`. It is for an older reticulate, or to work offline later.
#'
#' Makes the virtual environment `r-foodalign` under [reticulate::virtualenv_root()], and installs the
#' Python package igraph-foodalign into it. Later R sessions find it there, unless `RETICULATE_PYTHON` or
#' [reticulate::use_python()] chooses another Python. Run it again after updating this package.
#'
#' @param source By default, the copy that this package took when it was installed from a checkout. Or else
#'   the folder of a checkout of the same version, or its git URL, which may end in `@tag`.
#' @param python The path of Python 3.11 or later, built with its shared library. By default it is sought
#'   on the `PATH`.
#' @return The path of the environment's Python, invisibly.
#' @examples
#' \dontrun{
#' install_foodalign()
#' }
#' @export
install_foodalign <- function(source, python = NULL) {
  requirement <- as_requirement(if (missing(source)) carried_copy() else source)
  target <- environment_python()
  if (!is.null(python) || !is.null(python_fault(target))) {
    python <- find_python(python)
    message("Making ", environment_folder(), " with ", python)
    run_step(
      python, c("-m", "venv", "--clear", environment_folder()),
      "The environment could not be made. On Debian and Ubuntu, install python3-venv."
    )
  }
  message("Installing ", requirement, ", which can take a few minutes")
  run_step(
    target, c("-m", "pip", "install", "--upgrade", "--disable-pip-version-check", requirement),
    "pip could not install the package. Check the source and the network connection."
  )
  found <- run_step(
    target, c("-I", "-c", "import importlib.metadata as m; print(m.version('igraph-foodalign'))"),
    "The source did not install igraph-foodalign. Give its checkout or git URL."
  )
  check_version(utils::tail(found, 1), target)
  message(next_step())
  invisible(target)
}

environment_folder <- function() file.path(path.expand(reticulate::virtualenv_root()), "r-foodalign")

environment_python <- function() {
  file.path(environment_folder(), if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python")
}

next_step <- function() {
  if (nzchar(Sys.getenv("RETICULATE_PYTHON"))) {
    "Done. RETICULATE_PYTHON is set and chooses the Python: unset it and restart R to use this one."
  } else if (reticulate::py_available()) {
    "Done. Python is already running: restart R to use this installation."
  } else {
    "Done."
  }
}

# What pip calls a checkout or a git URL.
as_requirement <- function(source) {
  advice <- "Give the folder of a checkout of igraph-foodalign, or its git URL. The package is not on PyPI."
  if (!is.character(source) || length(source) != 1 || source %in% c(NA, "")) fail_setup(advice)
  source <- sub("^([[:alnum:]_.-]+@[^:/]+):", "ssh://\\1/", source)
  if (grepl("^(git\\+)?(https?|ssh|git|file)://", source)) {
    if (!nzchar(Sys.which("git"))) fail_setup("A git URL needs git. Install it, or give a checkout.")
    return(paste0("git+", sub("^git\\+", "", source)))
  }
  if (!all(file.exists(file.path(source, c("pyproject.toml", "igraph_foodalign"))))) {
    fail_setup(sprintf("'%s' is not a checkout of igraph-foodalign.", source), advice)
  }
  normalizePath(source)
}

find_python <- function(python) {
  candidates <- if (is.null(python)) {
    found <- Sys.which(c("python3", "python", paste0("python3.", 20:11)))
    unique(found[nzchar(found)])
  } else {
    path.expand(python)
  }
  faults <- character()
  for (candidate in candidates) {
    fault <- python_fault(candidate)
    if (is.null(fault)) return(candidate)
    faults <- c(faults, paste0(candidate, " ", fault, "."))
  }
  fail_setup(
    "No suitable Python was found.", faults,
    "Install Python 3.11 or later, for example with reticulate::install_python(), and give its path as",
    "the argument python."
  )
}

# Why reticulate and the package cannot use a Python, or NULL if they can.
python_fault <- function(python) {
  probe <- paste(
    "import glob, platform, sys, sysconfig; v = sysconfig.get_config_var",
    "files = [f for d in ('LIBDIR', 'LIBPL') for e in ('so*', 'dylib')",
    sep = "; "
  )
  probe <- paste(
    probe, "for f in glob.glob('%s/libpython%s*.%s' % (v(d), v('VERSION'), e))];",
    "print(platform.python_version());",
    "print(bool(files or v('PYTHONFRAMEWORK') or sys.platform == 'win32'))"
  )
  said <- run(python, c("-c", probe))
  answers <- utils::tail(said, 2)
  if (!is.null(attr(said, "status")) || length(answers) < 2 || !grepl("^[0-9]+\\.", answers[[1]])) {
    "does not run"
  } else if (release(answers[[1]]) < "3.11") {
    paste("is version", answers[[1]])
  } else if (answers[[2]] != "True") {
    "has no shared library"
  } else if (!reticulate_can_inspect(python)) {
    sprintf("is too new for reticulate %s: update that package", utils::packageVersion("reticulate"))
  }
}

# An old reticulate fails on a new Python with no reason given: 1.28 does on Python 3.12.
reticulate_can_inspect <- function(python) {
  script <- system.file("config", "config.py", package = "reticulate")
  !nzchar(script) || is.null(attr(run(python, script), "status"))
}

run <- function(program, arguments) {
  tryCatch(
    with_variables(
      library_path(),
      suppressWarnings(system2(program, shQuote(arguments), stdout = TRUE, stderr = TRUE))
    ),
    error = function(error) structure(conditionMessage(error), status = 127L)
  )
}

run_step <- function(program, arguments, advice) {
  said <- run(program, arguments)
  if (!is.null(attr(said, "status"))) {
    fail_setup(paste(c(advice, utils::tail(said, 15)), collapse = "\n"))
  }
  said
}
