#' The one web that many share
#'
#' `consensus_web()` fits one small web of roles to many webs, and gives each species of each web a role. It
#' needs no alignments, and uses neither names nor the order of webs or species. `place_web()` puts another
#' web, or one that has lost species, on the fitted roles.
#'
#' @param webs Many webs (see [foodalign-package]), or a result of [align_all()].
#' @param roles The number of roles. By default it is chosen by the integrated classification likelihood.
#' @param seed It alone sets the search's random starts, whatever [set.seed()] says.
#' @param consensus A result of `consensus_web()`.
#' @param web A web.
#' @return A `foodalign_consensus`, which survives [saveRDS()]. Roles are numbered from 1 up the food chain.
#'   It is a list of
#' * `links`: the probability of a link, resource role by consumer role; `as.matrix()` gives it too;
#' * `graph`: the same as an igraph graph;
#' * `roles`: a data frame of each role's trophic level, how many webs have it, its share of their species,
#'   its commonest species, and the median of each numeric property;
#' * `species`: a data frame of `web`, `species`, `role` and `probability`; `as.data.frame()` gives it too;
#' * `fidelity`: for each species of several webs, how constant its role is, beside what chance gives;
#' * `deviance_explained`, and `findings`, the sentences that are printed.
#'
#' `place_web()` gives the web's rows of `species`. The attribute `missing_roles` lists those it lacks.
#' @seealso [plot.foodalign_consensus()], [save_study()]
#' @examples
#' webs <- synthetic_webs(6, species = 20)
#' consensus <- consensus_web(webs[-1], roles = 4)
#' summary(consensus)
#' plot(consensus)
#' place_web(consensus, webs[[1]])
#' @export
consensus_web <- function(webs, roles = NULL, seed = 0) {
  options <- list(roles = roles, seed = seed)
  if (inherits(webs, "foodalign_study")) {
    call_python("consensus", result = check_study(webs), options = options)
  } else {
    call_python("consensus", webs = expand_paths(webs), options = options)
  }
}

#' @rdname consensus_web
#' @export
place_web <- function(consensus, web) {
  check_result(consensus, "consensus", "consensus_web()", "consensus")
  placed <- call_python("place", result = consensus, web = expand_paths(web))
  lacking <- as.integer(attr(placed, "missing_roles"))
  structure(placed, missing_roles = lacking, class = c("foodalign_placement", "data.frame"))
}

#' @export
print.foodalign_placement <- function(x, ...) {
  NextMethod()
  lacking <- attr(x, "missing_roles")
  if (!is.null(lacking)) {
    writeLines(paste("Roles that the web lacks:", if (length(lacking)) toString(lacking) else "none"))
  }
  invisible(x)
}

#' @export
print.foodalign_consensus <- function(x, ...) {
  writeLines(strwrap(x$findings))
  invisible(x)
}

#' @export
summary.foodalign_consensus <- function(object, ...) new_summary(object, roles = object$roles)

#' @export
as.matrix.foodalign_consensus <- function(x, ...) x$links

#' @export
as.data.frame.foodalign_consensus <- function(x, ...) x$species

#' What explains how webs differ
#'
#' A marginal PERMANOVA of a study's dissimilarities on variables of the sites. R squared and F are those of
#' vegan's `adonis2(by = "margin")`.
#'
#' @param study A result of [align_all()].
#' @param sites A data frame or file with a row a web, named by its row names or in any column. Leave it out
#'   to use the webs' own properties, such as those of a cheddar collection. A factor is categorical even if
#'   its levels are numbers.
#' @param by The names of the variables.
#' @param size Whether web size is a term too. Larger webs differ from smaller ones for that reason alone.
#' @param strata The name of a variable within whose groups to permute, such as the source of each web.
#' @param samples The number of permutations.
#' @param seed It alone sets the permutations, whatever [set.seed()] says.
#' @return A data frame of `term`, `df`, `r_squared`, `f`, `p_value` and `residual_df`.
#' @examples
#' study <- align_all(synthetic_webs(8, species = 15))
#' sites <- data.frame(web = study$names, depth = c(2, 9, 4, 7, 1, 5, 8, 3))
#' explain_webs(study, sites, by = "depth", size = FALSE)
#' @export
explain_webs <- function(study, sites = NULL, by = character(), size = TRUE, strata = NULL, samples = 999,
                         seed = 0) {
  options <- list(sites = sites, by = by, size = size, strata = strata, samples = samples, seed = seed)
  call_python("explain", result = check_study(study), options = options)
}
