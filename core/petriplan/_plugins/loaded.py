"""A plugin that is ready to be called."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from attrs import frozen

from petriplan._errors import PluginError
from petriplan._plugins.calls import checked_options
from petriplan._plugins.context import Context
from petriplan._plugins.records import Algorithm
from petriplan._plugins.registry import Registry


@frozen
class Loaded:
    """A plugin with its checked options. Its code is imported by the first call."""

    plugin: Algorithm
    options: Any

    def __call__(self, subject: Any, context: Context) -> Any:
        return context._run(self.plugin, subject, self.options)

    def wrong(self, cause: object) -> PluginError:
        """The error for an answer that does not hold."""
        plugin = self.plugin
        return PluginError(f"{plugin.kind} {plugin.name!r} gave a wrong answer: {cause}")


def load_plugin(registry: Registry, plugin: Algorithm, values: Mapping[str, Any]) -> Loaded:
    """The plugin with these options, which are checked now."""
    return Loaded(plugin, checked_options(registry, plugin, values))
