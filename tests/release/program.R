# A program written against version 0.1.0 of the R package, run in the folder of its files. Never adapt it.
# With the argument "write", that version saved a study and its answers. Otherwise they are checked.
library(foodalign)

answers <- function(study) {
  list(
    dissimilarity = dissimilarity(study),
    distances = as.matrix(as.dist(study)),
    species = species_scores(study),
    links = link_scores(study),
    counterparts = counterparts(study, "synthetic_1"),
    pair = unclass(study["synthetic_2", "synthetic_1"])[c("matrix", "cost", "pairs", "species", "dissimilarity")],
    backbone = unclass(backbone(study, "synthetic_1", 4))[c("nodes", "trophic.links")],
    test = as.data.frame(backbone_test(study, c(3, 4), samples = 9))
  )
}

arguments <- function() {
  methods <- getNamespaceInfo("foodalign", "S3methods")[, 3]
  names <- sort(c(getNamespaceExports("foodalign"), unlist(methods)))
  sapply(names, function(name) names(formals(get(name, asNamespace("foodalign")))), simplify = FALSE)
}

# A table or a list may have gained parts, after the old ones.
holds <- function(now, then) {
  if (!is.list(then)) {
    return(isTRUE(all.equal(now, then, tolerance = 1e-9)))
  }
  identical(names(now)[seq_along(then)], names(then)) && all(mapply(holds, now[names(then)], then))
}

# Arguments before the dots keep their places, and the others their names.
takes <- function(now, then) {
  placed <- seq_len(match("...", then, length(then) + 1) - 1)
  identical(now[placed], then[placed]) && all(then %in% now)
}

if (identical(commandArgs(TRUE), "write")) {
  study <- align_all(lapply(read_webs("webs"), as_web, "Community"), weights = "biomass")
  saveRDS(study, "study.rds")
  saveRDS(study["synthetic_1", "synthetic_2"], "alignment.rds")
  saveRDS(list(answers = answers(study), arguments = arguments()), "answers.rds")
} else {
  then <- readRDS("answers.rds")
  study <- readRDS("study.rds")
  now <- answers(study)
  for (name in names(now)) if (!holds(now[[name]], then$answers[[name]])) stop("This has changed: ", name)
  for (name in names(then$arguments)) {
    if (!takes(arguments()[[name]], then$arguments[[name]])) stop("These arguments have changed: ", name)
  }
  for (saved in list(study, readRDS("alignment.rds"))) {
    print(saved)
    print(summary(saved))
    save_study(saved, path <- tempfile())
    stopifnot(identical(as.matrix(load_study(path)), as.matrix(saved)))
  }
  cat("All is as it was.\n")
}
