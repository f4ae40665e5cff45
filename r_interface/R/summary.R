# A summary is a list of small tables, printed under the result's own heading.

new_summary <- function(result, ..., settings = result$settings) {
  parts <- list(..., settings = settings, warnings = result$warnings)
  structure(parts, heading = utils::capture.output(print(result)), class = "foodalign_summary")
}

#' @export
print.foodalign_summary <- function(x, digits = 3, ...) {
  writeLines(attr(x, "heading"))
  for (name in names(x)[lengths(x) > 0]) {
    cat("\n", toupper(substring(name, 1, 1)), gsub("_", " ", substring(name, 2)), ":\n", sep = "")
    if (is.data.frame(x[[name]])) {
      columns <- if (is.null(attr(x, "columns"))) names(x[[name]]) else attr(x, "columns")
      print(x[[name]][columns], digits = digits, row.names = FALSE)
    } else {
      lines <- if (is.list(x[[name]])) format_settings(x[[name]]) else x[[name]]
      writeLines(strwrap(lines, indent = 1, exdent = 3))
    }
  }
  invisible(x)
}

format_settings <- function(settings) {
  settings <- settings[lengths(settings) > 0]
  values <- vapply(settings, function(value) {
    if (is.list(value) && !is.null(names(value))) {
      paste0("(", format_settings(value), ")")
    } else {
      toString(value, width = 60)
    }
  }, "")
  paste(names(settings), "=", values, collapse = ", ", recycle0 = TRUE)
}
