# Synthetic counts of visits, laid out as in the package bipartite: plants by visitors.
visits <- function(plants, visitors) {
  cells <- outer(1:plants, 1:visitors, function(p, v) (p * v + visitors) %% 5 * ((p + v) %% 3 > 0))
  cells[1, ] <- cells[, 1] <- 1
  dimnames(cells) <- list(paste0("plant_", letters[1:plants]), paste0("bee_", LETTERS[1:visitors]))
  cells
}
meadows <- list(wide = visits(5, 9), square = visits(7, 7), tall = visits(8, 6))
two_sided <- "bipartite-motifs"

test_that("positions in a two-sided web are counted with the profile's options", {
  linked <- meadows$square > 0
  expect_silent(roles <- motif_roles(meadows$square, two_sided))
  expect_identical(dimnames(roles), list(unlist(dimnames(linked)), paste0("np", 1:148)))
  expect_equal(roles[rownames(linked), "np2"], rowSums(linked))
  expect_equal(roles[colnames(linked), "np1"], colSums(linked))
  expect_equal(roles[rownames(linked), "np4"], choose(rowSums(linked), 2))
  expect_equal(motif_roles(linked, two_sided, size = 3, normalise = "sum"), prop.table(roles[, 1:6], 1))
  expect_identical(motif_roles(as.data.frame(meadows$square), two_sided), roles)
  expect_silent(unnamed <- motif_roles(unname(meadows$wide), two_sided))
  expect_identical(unname(unnamed), unname(motif_roles(meadows$wide, two_sided)))
  refused(motif_roles(pond(), two_sided), 'on both sides.*profile = "motifs"')
})

test_that("igraph's type gives the sides of an undirected graph", {
  ends <- which(meadows$wide > 0, arr.ind = TRUE)
  graph <- igraph::make_bipartite_graph(rep(c(FALSE, TRUE), c(5, 9)), t(cbind(ends[, 2] + 5, ends[, 1])))
  igraph::V(graph)$name <- unlist(dimnames(meadows$wide))
  igraph::E(graph)$weight <- meadows$wide[ends]
  expect_identical(as_web(graph, "bipartite"), meadows$wide)
  refused(as_web(igraph::add_edges(graph, 1:2)), "same type")
})

test_that("a species with no links keeps its side", {
  cells <- meadows$wide
  cells[2, ] <- cells[, 3] <- 0
  expect_identical(as_web(cells, "bipartite"), cells)
  expect_identical(as_web(as_web(cells, "igraph"), "bipartite"), cells)
})

test_that("rows align with rows, and a backbone is a part of the matrix", {
  options <- list(size = 4)
  expect_silent(study <- align_all(meadows, preset = "links", profile = two_sided, profile_options = options))
  mass <- as.matrix(study["wide", "square"])
  expect_identical(sum(mass[1:5, 8:14], mass[6:14, 1:7]), 0)
  expect_gt(min(sum(mass[1:5, 1:7]), sum(mass[6:14, 8:14])), 0)
  for (rank_by in c("excess", "role_similarity", "entropy")) {
    core <- without_ties(backbone(study, "wide", 3, rank_by = rank_by))
    expect_identical(sum(dim(core)), 3L)
    expect_equal(as.vector(core), as.vector(meadows$wide[rownames(core), colnames(core)]))
  }
  expect_identical(nrow(link_test(study, 2)), sum(unlist(meadows) > 0))
})

test_that("a link's roles are those of its two ends", {
  roles <- link_roles(links("algae", "snail", "snail", "trout"))
  expect_identical(roles[1:2], links("algae", "snail", "snail", "trout"))
  expect_identical(c(roles$S1_1_0_1_1, roles$S1_1_1_0_1), c(1L, 0L, 0L, 1L))
  expect_identical(c(ncol(roles), sum(roles[-(1:2)])), c(26L, 2L))
})

test_that("the census counts igraph's triads, for one web or many", {
  webs <- synthetic_webs(2, species = 20)
  census <- motif_census(webs[[2]], 19, 1)
  triads <- igraph::triad_census(igraph::simplify(webs[[2]]))[-(1:3)]
  expect_equal(sort(census$count), sort(triads))
  both <- motif_census(webs, 19, 1)
  expect_identical(both$web, rep(names(webs), each = 13))
  expect_identical(both$z[14:26], census$z)
  expect_identical(nrow(motif_census(meadows$wide, 9)), 44L)
  expect_match(drawn(census), names(webs)[[2]], all = FALSE)
  expect_match(drawn(both), names(webs)[[1]], all = FALSE)
})

test_that("a species' positions are drawn", {
  plot_roles(meadows$wide, "bee_A", path <- tempfile(fileext = ".svg"), profile = two_sided, size = 4)
  expect_match(readLines(path), "bee_A", all = FALSE)
})
