# What Python needs of a result: the bytes of its file (`saved`), their `key`, and any R `functions`.
#
# They are in the attribute "internals". In a study or a consensus that is an environment, which a test
# renews in place. Objects that versions 0.1 and 0.2 saved have them as elements, and cannot be renewed.

internals <- function(x) {
  held <- attr(x, "internals")
  if (is.null(held)) held <- unclass(x)[intersect(c("saved", "key", "functions"), names(x))]
  if (is.environment(held)) held else list2env(as.list(held), parent = emptyenv())
}

# What Python needs to find a result again. It asks for the bytes only if it has forgotten the key.
handle <- function(x) {
  held <- internals(x)
  list(
    key = held$key, functions = as.list(names(held$functions)),
    renewable = is.environment(attr(x, "internals")) && is.raw(held$saved)
  )
}

# Programs may ask for the internals as elements, and a tested consensus has its latest `findings` there.
element <- function(x, name, ...) {
  held <- attr(x, "internals")
  if (is.character(name) && isTRUE(name %in% names(held))) held[[name]] else NextMethod()
}

#' @export
`$.foodalign_alignment` <- element

#' @export
`$.foodalign_study` <- element

#' @export
`$.foodalign_consensus` <- element

#' @export
`[[.foodalign_alignment` <- element

#' @export
`[[.foodalign_study` <- element

#' @export
`[[.foodalign_consensus` <- element
