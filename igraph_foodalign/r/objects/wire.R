# The R half of both bridges, which the R package and igraph_foodalign.r load from here.
# It turns R objects into bytes that wire.py reads, and back.

kept_attributes <- c("names", "dim", "dimnames", "class", "levels", "row.names", "tzone", "units")

pack <- function(x) {
  plain <- function(x) {
    if (is.function(x)) return(opaque("function"))
    if (inherits(x, "igraph")) x <- graph_parts(x)
    if (inherits(x, "Matrix")) x <- Matrix::as.matrix(x)
    if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
    if (inherits(x, "integer64")) x <- as.numeric(x)
    if (is.null(x)) return(NULL)
    if (isS4(x) || !(is.atomic(x) || typeof(x) == "list")) return(opaque(class(x)[[1]]))
    kept <- attributes(x)
    kept <- kept[names(kept) %in% kept_attributes]
    if (is.data.frame(x)) kept$row.names <- .row_names_info(x, 0L)
    attributes(x) <- NULL
    if (is.list(x)) x <- lapply(x, plain)
    attributes(x) <- lapply(kept, plain)
    x
  }
  serialize(plain(x), NULL, version = 2)
}

unpack <- function(bytes) {
  rich <- function(x) {
    if (inherits(x, "foodalign_graph")) return(graph_from_parts(x))
    if (!is.list(x) || is.data.frame(x) || inherits(x, "Community")) return(x)
    # A test renews these in place, so that saveRDS() keeps it.
    if (inherits(x, c("foodalign_study", "foodalign_consensus"))) {
      attr(x, "internals") <- list2env(attr(x, "internals"), parent = emptyenv())
    }
    `attributes<-`(lapply(unclass(x), rich), attributes(x))
  }
  rich(unserialize(bytes))
}

opaque <- function(class) structure(list(class = class), class = "foodalign_opaque")

refuse <- function(...) stop(errorCondition(paste0(...), class = "foodalign_error"))

need_igraph <- function() {
  if (!requireNamespace("igraph", quietly = TRUE)) {
    refuse("R lacks the package igraph. Install it there, or ask for another kind of web.")
  }
}

graph_parts <- function(graph) {
  need_igraph()
  graph <- tryCatch(igraph::upgrade_graph(graph), error = function(error) {
    refuse(
      "This version of igraph cannot open the graph (", conditionMessage(error), "). ",
      "Update igraph, or give read_web() the file that the graph was saved in."
    )
  })
  parts <- list(
    size = igraph::vcount(graph),
    directed = igraph::is_directed(graph),
    ends = igraph::as_edgelist(graph, names = FALSE),
    species = igraph::vertex_attr(graph),
    links = igraph::edge_attr(graph),
    properties = igraph::graph_attr(graph)
  )
  structure(parts, class = "foodalign_graph")
}

graph_from_parts <- function(parts) {
  need_igraph()
  graph <- igraph::make_graph(parts$ends, n = parts$size, directed = TRUE)
  # Set as whole lists: igraph's setters of one attribute turn a factor into its codes.
  igraph::vertex_attr(graph) <- parts$species
  if (length(parts$links)) igraph::edge_attr(graph) <- parts$links
  if (length(parts$properties)) igraph::graph_attr(graph) <- parts$properties
  graph
}

# Calls a function for Python. No condition may unwind through Python's frames, so all come back as data.
call_packed <- function(fun, bytes) {
  force(fun)
  force(bytes)
  said <- list(warnings = character(), messages = character())
  note <- function(kind, restart) {
    function(condition) {
      said[[kind]] <<- c(said[[kind]], conditionMessage(condition))
      tryInvokeRestart(restart)
    }
  }
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = allowInterrupts(do.call(fun, unpack(bytes)))),
      warning = note("warnings", "muffleWarning"),
      message = note("messages", "muffleMessage")
    ),
    error = function(error) list(error = conditionMessage(error)),
    interrupt = function(interrupt) list(interrupt = TRUE)
  )
  cat(said$messages, sep = "", file = stderr())
  pack(c(outcome, said["warnings"]))
}
