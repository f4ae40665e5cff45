#' Align food webs and find the backbone they share
#'
#' [align_webs()] says which species play the same role in two webs. [align_all()] aligns every pair of
#' many, [backbone()] gives the part of a web that the others share, and [link_test()] and [backbone_test()]
#' test it. [consensus_web()] gives one web of roles for all, and [explain_webs()] says what explains how they
#' differ. The computing is done in Python: see [install_foodalign()].
#'
#' @section Webs:
#' Wherever a web is asked for, give any of these. [as_web()] converts between them.
#'
#' * A cheddar `Community`. cheddar itself need not be installed.
#' * A directed igraph graph whose arrows run from resource to consumer, or an undirected one with a
#'   `type`, which is `FALSE` for resources.
#' * A predation matrix whose rows are resources and whose columns are consumers, such as the package
#'   bipartite's plants by visitors.
#' * A data frame with one link a row, in the columns `resource` and `consumer`.
#' * The path of a file that [read_web()] reads.
#'
#' Many webs are a `CommunityCollection`, a named list of the above, paths of files and folders, or a data
#' frame of links with a column `web`.
#'
#' @section Conditions:
#' Errors have the class `foodalign_error` and warnings `foodalign_warning`, and spell remedies for R. An
#' error about the Python set-up is also a `foodalign_setup_error`. One that Python did not foresee is also
#' a `foodalign_python_error`, and has the field `traceback`.
#'
#' @keywords internal
"_PACKAGE"

# igraph is called by wire.R, which comes with the Python package, where R CMD check cannot see it.
declare_imports <- function() igraph::make_graph
