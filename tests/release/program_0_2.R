# A program written against version 0.2.0 of the R package, run in the folder of its files. Never adapt it.
# With the argument "write", that version saved its results and their answers. Otherwise they are checked.
library(foodalign)

of_study <- function(study) {
  first <- study$names[[1]]
  sites <- data.frame(web = study$names, pH = c(5, 7.2, 6.4, 6.1, 8))
  tested <- link_test(study, 4, 1)
  list(
    parts = list(study$names, study$webs, study$failed, study$settings, study$dissimilarity),
    species = species_scores(study),
    links = link_scores(study),
    counterparts = counterparts(study, first),
    pair = unclass(study[2, 1])[c("matrix", "cost", "pairs", "species", "dissimilarity")],
    backbones = backbone_summary(study, k = 4)$backbones,
    test = as.data.frame(backbone_test(study, c(3, 4), samples = 9)),
    explained = as.data.frame(explain_webs(study, sites, "pH", FALSE, samples = 99)),
    # The link test's p-values were wrong, so only its form is a promise.
    tested = list(tested[c("web", "resource", "consumer", "support")], lapply(tested, class), is.data.frame(tested))
  )
}

of_consensus <- function(found) {
  list(
    links = as.matrix(found),
    species = as.data.frame(found),
    roles = found$roles,
    placed = as.data.frame(place_web(found, "webs/synthetic_1.graphml"))
  )
}

answers <- function() {
  list(
    links = of_study(readRDS("links.rds")),
    two_sided = of_study(readRDS("two-sided.rds")),
    consensus = of_consensus(readRDS("consensus.rds")),
    census = as.data.frame(motif_census("webs/synthetic_1.graphml", 9))
  )
}

arguments <- function() {
  methods <- getNamespaceInfo("foodalign", "S3methods")[, 3]
  names <- sort(c(getNamespaceExports("foodalign"), unlist(methods)))
  sapply(names, function(name) names(formals(get(name, asNamespace("foodalign")))), simplify = FALSE)
}

# A table or a list may have gained parts, after the old ones.
check <- function(now, then, place) {
  if (!is.list(then)) {
    if (!isTRUE(all.equal(now, then, tolerance = 1e-9))) stop("This has changed: ", place)
  } else {
    if (!identical(names(now)[seq_along(then)], names(then))) stop("These names have changed: ", place)
    for (at in seq_along(then)) check(now[[at]], then[[at]], paste(place, at, names(then)[at]))
  }
}

# Arguments before the dots keep their places, and the others their names.
takes <- function(now, then) {
  placed <- seq_len(match("...", then, length(then) + 1) - 1)
  identical(now[placed], then[placed]) && all(then %in% now)
}

if (identical(commandArgs(TRUE), "write")) {
  study <- align_all("webs", preset = "links")
  saveRDS(study, "links.rds")
  saveRDS(study[1, 2], "alignment.rds")
  saveRDS(align_all("meadows", preset = "links", profile = "bipartite-motifs"), "two-sided.rds")
  saveRDS(consensus_web(study, roles = 3), "consensus.rds")
  saveRDS(link_test(study, 4), "link-test.rds")
  saveRDS(list(answers = answers(), arguments = arguments()), "answers.rds")
} else {
  then <- readRDS("answers.rds")
  check(answers(), then$answers, "answers")
  check(of_study(align_all("webs", preset = "links")), then$answers$links, "a new study")
  for (name in names(then$arguments)) {
    if (!takes(arguments()[[name]], then$arguments[[name]])) stop("These arguments have changed: ", name)
  }
  print(readRDS("link-test.rds"))
  for (name in c("links", "two-sided", "alignment", "consensus")) {
    print(saved <- readRDS(paste0(name, ".rds")))
    print(summary(saved))
    save_study(saved, path <- tempfile())
    stopifnot(identical(as.matrix(load_study(path)), as.matrix(saved)))
  }
  cat("All is as it was.\n")
}
