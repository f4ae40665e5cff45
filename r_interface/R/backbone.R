#' The backbone of a web
#'
#' Gives the part of a web that the other webs of a study share: its best species, in order, and all the
#' links between them. It warns if the cut falls within a tie.
#'
#' @param study A result of [align_all()].
#' @param web The name of one of its webs, or its position.
#' @param k The number of species; 6 by default.
#' @param ... Options, by their Python names:
#' * `rank_by`: `"link_support"`, the default; `"role_similarity"`; `"entropy"`, lowest first among species
#'   that are mostly aligned; or `"forward"`, which grows from the best-supported link.
#' * `min_support`: in place of `k`, keep the links with at least this support, and their species.
#' @param kind What to return: `"Community"`, `"igraph"`, `"matrix"` or `"data.frame"`. By default, the kind
#'   of object that went in, or `"igraph"` for a web that was read from a file.
#' @return The backbone. A `Community` or graph keeps the web's properties. Its species gain `rank` and the
#'   columns of [species_scores()], and its links `support`.
#' @examples
#' study <- align_all(synthetic_webs(5, species = 15, kind = "Community"))
#' core <- backbone(study, study$names[1], k = 5)
#' core$nodes[c("body_mass", "rank", "link_support")]
#' core$trophic.links
#' @export
backbone <- function(study, web, k = NULL, ..., kind = NULL) {
  call_python(
    "backbone",
    result = check_study(study), name = web_name(study, if (!missing(web)) web), kind = kind,
    options = list(k = k, ...)
  )
}

#' Test backbones against a null model
#'
#' Compares the backbones of `k` species with a null model by their `relative_connectance`,
#' `path_likelihood`, `transitivity` and `link_support`, each a mean over webs.
#'
#' Random species are a weak null: well-connected species beat it even in random webs. Only
#' `null = "rewired"` shows structure beyond the species' degrees. It aligns every pair again for each draw.
#'
#' @param study A result of [align_all()].
#' @param k One size of backbone, or several.
#' @param ... Options, by their Python names: `rank_by` as in [backbone()]; `null`, `"random-species"` or
#'   `"rewired"`; `samples`, the number of draws; `seed` (0), which alone sets the draws, whatever
#'   [set.seed()] says; `per_web = TRUE` for each web's own rows; and `n_jobs` and `progress` as in
#'   [align_all()].
#' @return A data frame that [plot()] draws, with one row for each `k` and `statistic`: `observed`,
#'   `null_mean`, `null_low` and `null_high` (the middle 95% of the draws), the one-sided `p_value`,
#'   `webs_used`, `webs_left_out` and `samples`.
#' @examples
#' study <- align_all(synthetic_webs(4, species = 15))
#' backbone_test(study, k = c(4, 6))
#' plot(backbone_test(study, k = 3:8))
#' @export
backbone_test <- function(study, k = 6, ...) {
  call_python("backbone_test", result = check_study(study), options = list(k = k, ...))
}

test_attributes <- c("null", "samples", "seed", "rank_by", "sampling")

test_parts <- function(test) {
  if (!inherits(test, "foodalign_test")) fail("test must be a result of backbone_test().")
  about <- attributes(test)
  list(table = as.data.frame(test), about = about[names(about) %in% test_attributes])
}

# Some rows of a test are still that test, but some of its columns are a plain table.
#' @export
`[.foodalign_test` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) return(part)
  if (!all(names(x) %in% names(part))) return(as.data.frame(part))
  for (name in test_attributes) attr(part, name) <- attr(x, name, exact = TRUE)
  part
}
