#' Align food webs and find the backbone they share
#'
#' [align_webs()] says which species play the same role in two webs. [align_all()] aligns every pair of
#' many, [backbone()] gives the part of a web that the others share, and [backbone_test()] tests it against
#' a null model. The computing is done in Python, which sets itself up: see [install_foodalign()].
#'
#' @section Webs:
#' Wherever a web is asked for, give any of these. [as_web()] converts between them.
#'
#' * A cheddar `Community`. cheddar itself need not be installed.
#' * A directed igraph graph whose arrows run from resource to consumer.
#' * A predation matrix whose rows are resources and whose columns are consumers.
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
