"""Find plugins, and look them up by name."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points

import pluggy

from ..errors import FoodAlignError, listing, phrase, warn
from . import hooks
from .hooks import KINDS, PROJECT
from .plugin import BUILT_IN, Plugin


class Registry:
    """What the registered plugins offer. A name that two of them offer is kept, and refused when used."""

    def __init__(self) -> None:
        self.manager = pluggy.PluginManager(PROJECT)
        self.manager.add_hookspecs(hooks)
        self.offers: dict[str, list[Plugin]] = {}

    def add(self, plugin: object, origin: str) -> list[str]:
        """Register a plugin whole or not at all. Return the conflicts that it brings."""
        try:
            self.manager.register(plugin, origin)
            self.manager.check_pending()
            self.offers[origin] = self._collect(plugin, origin)
        except Exception as error:
            if self.manager.get_plugin(origin) is plugin:
                self.manager.unregister(name=origin)
            raise FoodAlignError(f"The plugin {origin} cannot be registered: {error}") from error
        rivals = (self.named(offer.kind, offer.name) for offer in self.offers[origin])
        return [_conflict(found) for found in rivals if len(found) > 1]

    def _collect(self, plugin: object, origin: str) -> list[Plugin]:
        found = []
        for kind, ending in KINDS.items():
            for hook in getattr(self.manager.hook, f"foodalign_{ending}").get_hookimpls():
                if hook.plugin is not plugin:
                    continue
                offer = hook.function()
                if not isinstance(offer, Mapping) or not all(
                    isinstance(name, str) and callable(function) for name, function in offer.items()
                ):
                    raise FoodAlignError(f"foodalign_{ending} must return {{name: callable}}, not {offer!r}.")
                found += [Plugin(kind, name, function, origin) for name, function in offer.items()]
        if not self.manager.get_hookcallers(plugin):
            raise FoodAlignError("it implements no hook. Mark its hooks with @igraph_foodalign.hookimpl.")
        return found

    def remove(self, origin: str) -> None:
        self.manager.unregister(name=origin)
        del self.offers[origin]

    def every(self) -> list[Plugin]:
        return [plugin for offers in self.offers.values() for plugin in offers]

    def named(self, kind: str, name: str) -> list[Plugin]:
        return [plugin for plugin in self.every() if (plugin.kind, plugin.name) == (kind, name)]

    def free_origin(self, origin: str) -> str:
        return origin if origin not in self.offers else self.free_origin(origin + "'")

    def discover(self) -> None:
        """Load the installed plugins one by one: pluggy's own loader stops at the first broken one."""
        self.add(import_module("..builtin", __package__), BUILT_IN)
        for point in sorted(entry_points(group=PROJECT), key=lambda point: (point.name, point.value)):
            origin = f"{point.name} in {point.dist.name}" if point.dist else point.name
            try:
                problems = self.add(_instance(point.load()), self.free_origin(origin))
            except (Exception, SystemExit) as error:
                cause = f"{type(error).__name__}: {error}"
                problems = [f"The plugin {origin} was not loaded ({cause}). Repair or uninstall it."]
            for problem in problems:
                warn(problem)


def _instance(plugin: object) -> object:
    return plugin() if inspect.isclass(plugin) else plugin


def _conflict(rivals: list[Plugin]) -> str:
    origins = " and ".join(plugin.origin for plugin in rivals)
    return (
        f"Conflict: the {rivals[0].kind} name {rivals[0].name!r} is offered by both {origins}. "
        "Rename, unregister or uninstall one of them."
    )


@cache
def _empty_registry() -> Registry:
    return Registry()


def _registry() -> Registry:
    """The registry, filled on first use. A plugin may call back into it while it is being imported."""
    registry = _empty_registry()
    if not registry.offers:
        registry.discover()
    return registry


def register(plugin: object) -> None:
    """Add a plugin at run time: a module, object or class with functions marked by `hookimpl`.

    A name that is already taken is an error, and nothing of the plugin is registered.

    >>> class Mine:
    ...     @fa.hookimpl
    ...     def foodalign_weights(self):
    ...         return {"diet": lambda graph: np.add(graph.indegree(), 1)}
    >>> fa.register(Mine)
    >>> fa.align(*fa.synthetic_webs(2).values(), weights="diet").settings["weights"]
    'diet'
    >>> fa.unregister(Mine)
    """
    registry = _registry()
    if registry.manager.is_registered(plugin):
        return
    origin = registry.free_origin(getattr(plugin, "__name__", type(plugin).__name__))
    if conflicts := registry.add(_instance(plugin), origin):
        registry.remove(origin)
        raise FoodAlignError(" ".join(conflicts))


def unregister(plugin: object) -> None:
    """Remove a plugin, given what was registered or the origin that a conflict names.

    >>> class Mine:
    ...     @fa.hookimpl
    ...     def foodalign_weights(self):
    ...         return {"diet": igraph.Graph.indegree}
    >>> fa.register(Mine)
    >>> fa.unregister(Mine)
    >>> "diet" in fa.available()["weights"]
    False
    """
    registry = _registry()
    removable = [origin for origin in registry.offers if origin != BUILT_IN]
    for origin in removable:
        held = registry.manager.get_plugin(origin)
        if plugin is held or plugin is type(held) or (isinstance(plugin, str) and plugin == origin):
            return registry.remove(origin)
    raise FoodAlignError(f"{plugin!r} is not a registered plugin. There are: {listing(removable) or 'none'}.")


def describe() -> list[Plugin]:
    """Everything on offer, by kind and name."""
    return sorted(_registry().every(), key=lambda plugin: (list(KINDS).index(plugin.kind), plugin.name))


def available() -> dict[str, list[str]]:
    """The names on offer, under "profiles", "costs", "weights" and "solvers".

    >>> "jensen-shannon" in fa.available()["costs"]
    True
    """
    every = describe()
    return {ending: sorted({p.name for p in every if p.kind == kind}) for kind, ending in KINDS.items()}


def resolve(kind: str, choice: object) -> Plugin:
    """The plugin that an option means, given a name or a callable."""
    if callable(choice):
        known = [
            plugin for plugin in _registry().every() if plugin.kind == kind and plugin.function is choice
        ]
        return known[0] if known else Plugin.given(kind, choice)
    found = _registry().named(kind, choice) if isinstance(choice, str) else []
    if len(found) > 1:
        raise FoodAlignError(_conflict(found))
    if not found:
        names = listing(available()[KINDS[kind]], limit=100)
        raise FoodAlignError(
            f"Unknown {kind} {choice!r:.80}. "
            + phrase("Give a function, or one of", cli="Choose from")
            + f": {names}."
        )
    return found[0]
