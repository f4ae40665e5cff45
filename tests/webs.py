"""Small webs for tests, and the method's formulas written out independently of the package."""

import igraph
import numpy as np


def web(links, isolated=(), name=None):
    """A web from text such as "grass>hare hare>lynx"."""
    graph = igraph.Graph.TupleList([link.split(">") for link in links.split()], directed=True)
    graph.add_vertices(list(isolated))
    if name:
        graph["name"] = name
    return graph


def random_web(seed, size=None, density=None):
    """A seeded digraph with names and biomass, and often cannibals, mutual links and isolated species."""
    random = np.random.default_rng(seed)
    size = size or int(random.integers(2, 14))
    links = np.argwhere(random.random((size, size)) < (density or random.uniform(0.05, 0.45)))
    graph = igraph.Graph(n=size, edges=links.tolist(), directed=True)
    graph.vs["name"] = [f"s{vertex}" for vertex in range(size)]
    graph.vs["biomass"] = random.integers(1, 4, size).tolist()
    graph.vs["N"] = random.uniform(1, 9, size).tolist()
    graph.es["weight"] = random.uniform(0.1, 9, len(links)).tolist()
    return graph


def shuffled(graph, seed=0):
    return graph.permute_vertices(np.random.default_rng(seed).permutation(graph.vcount()).tolist())


def directed(graph):
    matrix = np.zeros((graph.vcount(), graph.vcount()))
    for resource, consumer in graph.get_edgelist():
        matrix[resource, consumer] = resource != consumer
    return matrix


def undirected(graph):
    return np.maximum(directed(graph), directed(graph).T)


def weights_of(alignment):
    weights = alignment.species()["weight"].to_numpy()
    return np.split(weights, [len(alignment.matrix)])


def reward(alignment):
    epsilon = alignment.settings["epsilon"]
    return 0.5 if epsilon is None else epsilon * np.outer(*weights_of(alignment))


def objective(alignment, g, h):
    """The objective of an alignment's matrix, at the level of species."""
    plan, cost, settings = alignment.matrix.to_numpy(), alignment.cost.to_numpy(), alignment.settings
    return (
        settings["alpha"] * np.sum(plan * (undirected(g) @ (cost * plan) @ undirected(h)))
        + (1 - settings["alpha"]) * np.sum(cost * plan)
        - np.sum(reward(alignment) * plan)
        - settings["link_reward"] * np.sum(plan * (directed(g) @ plan @ directed(h).T))
    )


def assert_feasible(alignment):
    plan, (mu, nu) = alignment.matrix.to_numpy(), weights_of(alignment)
    assert np.isfinite(plan).all() and (plan >= 0).all()
    assert (plan.sum(axis=1) <= mu * (1 + 1e-9)).all()
    assert (plan.sum(axis=0) <= nu * (1 + 1e-9)).all()
    assert alignment.violation <= 1e-9


def assert_same(table, other, tolerance=1e-9):
    """Equal by label, whatever the order of rows and columns."""
    np.testing.assert_allclose(table, other.loc[table.index, table.columns], rtol=0, atol=tolerance)
