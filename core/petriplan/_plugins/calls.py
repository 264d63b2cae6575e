"""Calling a plugin so that whatever goes wrong is reported under its name."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from attrs import frozen

from petriplan._errors import InputError, PetriplanError, PluginError
from petriplan._plugins.options import build_options
from petriplan._plugins.records import Algorithm, Plugin, resolve
from petriplan._plugins.registry import Registry

if TYPE_CHECKING:
    from petriplan._plugins.context import Context


@contextmanager
def blaming(plugin: Plugin) -> Iterator[None]:
    """Turn an exception that was not meant for the user into a `PluginError`."""
    try:
        yield
    except (InputError, PluginError):
        raise
    except PetriplanError as error:
        raise PluginError(f"{plugin.kind} {plugin.name!r} failed: {error}") from error
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"{plugin.kind} {plugin.name!r} failed: {cause}") from error


@frozen
class Loaded:
    """A plugin with its checked options. Its code is imported by the first call."""

    plugin: Algorithm
    options: Any

    def __call__(self, subject: Any, context: Context) -> Any:
        shared = context._shared
        if self.plugin not in shared.used:
            shared.used.append(self.plugin)
        with blaming(self.plugin), shared.monitor._in_plugin():
            with context.starting_up():
                run: Callable[..., Any] = resolve(self.plugin.run)
            return run(subject, self.options, context)

    def wrong(self, cause: object) -> PluginError:
        """The error for an answer that does not hold."""
        plugin = self.plugin
        return PluginError(f"{plugin.kind} {plugin.name!r} gave a wrong answer: {cause}")


def checked_options(registry: Registry, plugin: Plugin, values: Mapping[str, Any]) -> Any:
    """A plugin's options, once it is seen to be fully installed."""
    if hint := registry.missing(plugin):
        raise InputError(hint)
    with blaming(plugin):
        return build_options(plugin.options, values, plugin.name)


def load_plugin(registry: Registry, plugin: Algorithm, values: Mapping[str, Any]) -> Loaded:
    """A plugin that is ready to be called."""
    return Loaded(plugin, checked_options(registry, plugin, values))
