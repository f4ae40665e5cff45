webs <- synthetic_webs(12, species = 30, planted = 12, kind = "Community")
study <- align_all(webs, preset = "links")
tested <- link_test(study)

test_that("a preset sets options, and yields to those that are given", {
  expect_identical(study$settings[c("preset", "alpha")], list(preset = "links", alpha = 0))
  expect_identical(align_webs(webs[[1]], webs[[2]], preset = "links")$matrix, study[1, 2]$matrix)
  expect_identical(align_webs(webs[[1]], webs[[2]], preset = "links", alpha = 0.25)$settings$alpha, 0.25)
  paper <- align_webs(webs[[1]], webs[[2]], preset = "paper")
  expect_identical(paper$matrix, align_webs(webs[[1]], webs[[2]])$matrix)
})

test_that("the excess ranking finds the planted module", {
  expect_identical(sum(webs[[1]]$nodes$planted), 12L)
  core <- backbone(study, 1, 12)
  expect_identical(core, backbone(study, 1, 12, rank_by = "excess"))
  expect_gte(sum(core$nodes$planted), 10)
  scores <- subset(link_scores(study), web == names(webs)[[1]])
  both <- merge(core$trophic.links, scores, by = c("resource", "consumer"))
  expect_identical(nrow(both), nrow(core$trophic.links))
  expect_identical(both$excess_support.x, both$excess_support.y)
})

test_that("the summary of backbones has the share that degree alone would pick", {
  summary <- backbone_summary(study, 12)
  core <- backbone(study, 1, 12)
  degree <- igraph::degree(igraph::simplify(as_web(webs[[1]], "igraph")))
  cut <- sort(degree, decreasing = TRUE)[[12]]
  share <- summary$backbones$best_connected_share[[1]]
  expect_identical(share, core$properties$best_connected_share)
  expect_true(share >= mean(degree[core$nodes$node] > cut) && share <= mean(degree[core$nodes$node] >= cut))
  expect_output(print(summary), "best-connected")
  expect_match(backbone_summary(align_all(webs), 12)$findings, 'preset = "links"', all = FALSE)
  expect_identical(backbone_summary(study, 40)$backbones$species, rep(30L, 12))
})

test_that("the link test has q-values within each web", {
  expect_named(tested, c("web", "resource", "consumer", "support", "null_support", "p_value", "q_value"))
  expect_equal(tested$q_value, ave(tested$p_value, tested$web, FUN = function(p) p.adjust(p, "BH")))
})

test_that("fdr keeps the links that pass", {
  passed <- subset(tested, web == names(webs)[[2]] & q_value <= 0.1)
  kept <- backbone(study, 2, fdr = 0.1)$trophic.links
  expect_gt(nrow(passed), 5)
  expect_setequal(paste(kept$resource, kept$consumer), paste(passed$resource, passed$consumer))
  expect_identical(backbone_summary(study, fdr = 0.1)$backbones$links[[2]], nrow(passed))
  refused(backbone(study, 2, 6, fdr = 0.1), "fdr chooses links by itself")
})

test_that("with no link that passes, the backbone is empty and says so", {
  expect_warning(core <- backbone(study, 1, fdr = 1e-6), "empty", class = "foodalign_warning")
  expect_equal(igraph::vcount(core), 0)
  expect_output(print(backbone_summary(study, fdr = 1e-6)), "empty")
})

test_that("the figure marks the links that pass", {
  expect_match(drawn(study, "backbone", web = 2, k = 12, fdr = 0.1), "link test", all = FALSE)
})

test_that("the seed alone sets the test, also after saveRDS", {
  small <- align_all(unclass(webs)[1:3], preset = "links")
  first <- link_test(small, 2, 1)
  forget()
  expect_identical(link_test(unserialize(serialize(small, NULL)), 2, 1), first)
  expect_false(identical(link_test(small, 2, 2)$null_support, first$null_support))
})
