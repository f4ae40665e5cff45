# Synthetic webs. Communities are laid out as cheddar saves them; test-cheddar.R uses cheddar itself.

community <- function(nodes, links = NULL, title = "Pond", ...) {
  rownames(nodes) <- nodes$node
  parts <- list(nodes = nodes, properties = list(title = title, ...), trophic.links = links)
  structure(parts, class = c("Community", "list"))
}

links <- function(...) {
  ends <- matrix(c(...), ncol = 2, byrow = TRUE)
  data.frame(resource = ends[, 1], consumer = ends[, 2])
}

pond <- function() {
  nodes <- data.frame(
    node = c("algae", "snail", "mayfly", "perch", "pike"),
    M = c(1e-6, 0.5, 0.01, 80, 900),
    N = c(1e9, 40, 700, 0.5, 0.01)
  )
  eaten <- links(
    "algae", "snail", "algae", "mayfly", "snail", "perch", "mayfly", "perch", "mayfly", "pike",
    "perch", "pike"
  )
  community(nodes, eaten, M.units = "g", N.units = "m^-2")
}

# Three planted levels, each of which eats all of the one below.
layered <- function(sizes, title, ...) {
  level <- rep(1:3, sizes)
  node <- paste0(c("plant", "grazer", "hunter")[level], sequence(sizes))
  eaten <- which(outer(level, level, function(resource, consumer) consumer == resource + 1), arr.ind = TRUE)
  community(data.frame(node, M = 10^level), links(node[t(eaten)]), title, M.units = "g", ...)
}

# Six rows of every type, with NA and the values that are mistaken for it.
awkward_columns <- function() {
  data.frame(
    truth = c(TRUE, NA, FALSE, TRUE, TRUE, FALSE),
    whole = c(1L, NA, -.Machine$integer.max, 0L, -999L, 2L),
    real = c(0.1, NA, 2^40, -Inf, -999, 1 / 3),
    not_a_number = c(NaN, NA, 1, 2, 3, 4),
    imaginary = c(1i, NA, 2, 3, 4, 5),
    text = c("NA", NA, "", " padded ", "\u00c6r\u00f8", "007"),
    level = factor(c("b", NA, "a", "a", "b", "b"), levels = c("b", "unused", "a")),
    grade = ordered(c("low", "high", NA, "low", "low", "low"), levels = c("low", "high")),
    day = as.Date(c("2001-02-03", NA, "1969-12-31", "2020-01-01", "2020-01-02", "2020-01-03")),
    no_truth = NA, no_whole = NA_integer_, no_real = NA_real_, no_text = NA_character_
  )
}

odd_names <- c("\u00c6r\u00f8 alga", "\u9b5a", "NA", "two  spaces", "o'brien \"fish\"", "hermit")

without_ties <- function(code) {
  withCallingHandlers(code, foodalign_warning = function(warning) {
    if (grepl("within a tie", conditionMessage(warning))) invokeRestart("muffleWarning")
  })
}

refused <- function(code, pattern) {
  error <- testthat::expect_error(code, pattern, class = "foodalign_error")
  testthat::expect_false(inherits(error, "foodalign_python_error"))
}

# The lines of the SVG file that a plot writes.
drawn <- function(...) {
  without_ties(plot(..., file = path <- tempfile(fileext = ".svg")))
  readLines(path)
}

# Makes Python forget its results, as a new R process would have.
forget <- function() {
  reticulate::import("igraph_foodalign.r.objects.saved_results", convert = FALSE)$`_recent`$clear()
}

manhattan <- function(a, b) {
  costs <- outer(seq_len(nrow(a)), seq_len(nrow(b)), Vectorize(function(i, j) sum(abs(a[i, ] - b[j, ]))))
  costs / (1 + costs)
}
