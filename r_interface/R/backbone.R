#' The backbone of a web
#'
#' `backbone()` gives the part of a web that the other webs of a study share: its best species, in order, and
#' all the links between them. It warns if the cut falls within a tie. `backbone_summary()` lists the
#' backbones of all webs, and says what share of them is simply the best-connected species.
#'
#' @param study A result of [align_all()].
#' @param web The name of one of its webs, or its position.
#' @param k The number of species; 6 by default.
#' @param ... Options, by their Python names:
#' * `rank_by`: `"excess"`, the species with the most support beyond their degrees, which is the default under
#'   `preset = "links"`; `"link_support"`, the default otherwise; `"role_similarity"`; `"entropy"`, lowest
#'   first among species that are mostly aligned; or `"forward"`, which grows from the best-supported link.
#' * `fdr`: in place of `k`, keep the links that pass [link_test()] at this false discovery rate. `samples`
#'   and `seed` are that test's.
#' * `min_support`: in place of `k`, keep the links with at least this support, and their species.
#' @param kind What to return: see [as_web()]. By default, the kind of object that went in, or `"igraph"` for
#'   a web that was read from a file. A matrix of a study with `profile = "bipartite-motifs"` comes back as
#'   `"bipartite"`. cheddar has no empty `Community`, so such a backbone is an empty graph, with a warning.
#' @return `backbone()` gives a web. A `Community` or graph keeps the web's properties, and gains
#'   `best_connected_share`. Its species gain `rank` and the columns of [species_scores()], and its links
#'   those of [link_scores()].
#'
#'   `backbone_summary()` gives a list, for printing, of the data frame `backbones` and some `findings`.
#' @examples
#' study <- align_all(synthetic_webs(6, species = 24, planted = 8, kind = "Community"), preset = "links")
#' core <- backbone(study, study$names[1], k = 8)
#' core$nodes[c("planted", "rank", "link_support")]
#' core$trophic.links
#' backbone_summary(study, k = 8)
#' @export
backbone <- function(study, web, k = NULL, ..., kind = NULL) {
  call_python(
    "backbone",
    result = check_study(study), name = web_name(study, if (!missing(web)) web), kind = kind,
    options = list(k = k, ...)
  )
}

#' @rdname backbone
#' @export
backbone_summary <- function(study, k = NULL, ...) {
  parts <- call_python("backbone_summary", result = check_study(study), options = list(k = k, ...))
  new_summary(study, backbones = parts$backbones, findings = parts$findings, settings = NULL)
}

#' Test each link against rewired webs
#'
#' A link passes if the other webs support it more than they do when rewired with the same degrees. That does
#' not say why: shared species are enough. A link that fails may still be shared, as the test has little power
#' in a few small webs. It costs about `2 * samples` studies, and is remembered while you work on the study.
#'
#' @param study A result of [align_all()], best with `preset = "links"`.
#' @param samples The number of rewirings of each web.
#' @param seed It alone sets the rewirings, whatever [set.seed()] says.
#' @param ... `n_jobs` and `progress`, as in [align_all()].
#' @return A data frame of `web`, `resource`, `consumer`, `support`, `null_support`, `p_value` and `q_value`.
#' @seealso [backbone()] with `fdr`
#' @examples
#' study <- align_all(synthetic_webs(6, species = 24, planted = 8), preset = "links")
#' tested <- link_test(study)
#' head(tested[order(tested$p_value), ])
#' @export
link_test <- function(study, samples = 9, seed = 0, ...) {
  call_python("link_test", result = check_study(study), options = list(samples = samples, seed = seed, ...))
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

# What a table says of itself, such as the null model of a test.
about <- function(table) {
  attributes(table)[setdiff(names(attributes(table)), c("names", "row.names", "class"))]
}

table_parts <- function(table) list(table = as.data.frame(table), about = about(table))

# Some rows of a test are still that test, but some of its columns are a plain table.
#' @export
`[.foodalign_test` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) return(part)
  if (!all(names(x) %in% names(part))) return(as.data.frame(part))
  for (name in names(about(x))) attr(part, name) <- about(x)[[name]]
  part
}
