#' Draw results and roles
#'
#' Python draws the figure, which is shown on R's device as an image. For a figure to publish, give `file`.
#'
#' @param x An alignment, a study, a consensus, or the result of [backbone_test()].
#' @param kind Of an alignment, `"webs"` or `"heatmap"`. Of a study, `"dissimilarity"`, `"ordination"`,
#'   `"backbone"` or `"test"`. Of a consensus, `"roles"`, or `"webs"` for the role make-up of each web.
#' @param ... By `kind`:
#' * `"backbone"`: `web`, `rank_by`, `min_support` and `fdr` of [backbone()]. `fdr` with `k` marks the links
#'   that pass [link_test()], whose `samples` are `link_samples` here.
#' * `"ordination"`: `sites` and one variable `by` to colour with, as in [explain_webs()].
#' * `"test"`: either `test`, a result of [backbone_test()], or that function's options.
#'
#' For `plot_roles()`, `profile = "bipartite-motifs"` and `size` draw the positions in a two-sided web.
#' @param k The number of species in a backbone, or the sizes to test.
#' @param file A `.pdf`, `.svg` or `.png` file to write instead of drawing on the device.
#' @param web A web: see [foodalign-package].
#' @param species The name of one of its species.
#' @return `x` or `web`, invisibly.
#' @examples
#' webs <- synthetic_webs(4, species = 15)
#' plot(align_webs(webs[[1]], webs[[2]]))
#'
#' study <- align_all(webs, n_jobs = 1)
#' plot(study, "backbone", web = names(webs)[1], k = 5)
#' plot(study, file = tempfile(fileext = ".pdf"))
#' @export
plot.foodalign_alignment <- function(x, kind = "webs", ..., file = NULL) {
  draw(x, file, result = check_result(x), kind = kind, options = list(...))
}

#' @rdname plot.foodalign_alignment
#' @export
plot.foodalign_study <- function(x, kind = "dissimilarity", ..., k = NULL, file = NULL) {
  # k has to be an argument of its own, or R would take it for an abbreviation of kind.
  options <- c(list(...), if (!is.null(k)) list(k = k))
  if (!is.null(options[["web"]])) options[["web"]] <- web_name(x, options[["web"]])
  draw(x, file, result = check_result(x), kind = kind, options = options)
}

#' @rdname plot.foodalign_alignment
#' @export
plot.foodalign_test <- function(x, ..., file = NULL) {
  draw(x, file, table = table_parts(x))
}

#' @rdname plot.foodalign_alignment
#' @export
plot.foodalign_consensus <- function(x, kind = "roles", ..., file = NULL) {
  draw(x, file, result = check_result(x, "consensus", "consensus_web()"), kind = kind, options = list(...))
}

#' @rdname plot.foodalign_alignment
#' @export
plot_roles <- function(web, species, file = NULL, ...) {
  draw(web, file, web = expand_paths(web), species = species, options = list(...))
}

draw <- function(.drawn, .file, ...) {
  if (is.null(.file)) {
    show_image(png::readPNG(call_python("plot", file = NULL, pixels = panel_pixels(), ...)))
  } else {
    call_python("plot", file = check_path(.file), pixels = NULL, ...)
  }
  invisible(.drawn)
}

# The size to draw at. R's bitmap devices drop the thin lines of an image that they must shrink.
panel_pixels <- function() {
  inches <- graphics::par("fin")
  device <- names(grDevices::dev.cur())
  if (device %in% c("pdf", "postscript", "svg", "cairo_pdf", "cairo_ps", "quartz")) {
    inches * 300
  } else {
    inches * grDevices::dev.size("px") / grDevices::dev.size("in")
  }
}

show_image <- function(image) {
  before <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(image)), c(0, nrow(image)), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(image, 0, 0, ncol(image), nrow(image), interpolate = TRUE)
}
