"""Lets Bokeh, Panel and Param remember what they would work out afresh for each model of each visitor's page.

That is most of the cost of a page. The shortcuts reach into private names, so they are taken only by `sparewise
serve`, and only with the versions for which a test has shown that the page comes out the same.
"""

import copy
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import bokeh
import panel as pn
import param
from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.wrappers import PropertyValueDict, PropertyValueList
from bokeh.core.serialization import Ref, Serializer
from bokeh.settings import settings
from panel.custom import ReactiveESM
from panel.io.resources import Resources

_PLAIN = frozenset({type(None), bool, int, float, str})


def take_shortcuts() -> list[str]:
    """For the whole process. Returns the libraries whose versions have them."""
    for name in ("perform_document_validation", "perform_error_diagnostics"):  # aids to a page's author
        if hasattr(settings, name):
            getattr(settings, name).set_value(False)
    known = [(bokeh, "3.9.", _for_bokeh), (pn, "1.9.", _for_panel), (param, "2.5.", _for_param)]
    taken = []
    for library, version, take in known:
        if library.__version__.startswith(version):
            take()
            taken.append(library.__name__)
    return taken


def _around(owner: Any, name: str) -> Callable[[Callable[..., Any]], None]:
    """Replace a function with one that gets the original as its first argument."""

    def replace(new: Callable[..., Any]) -> None:
        original = getattr(owner, name)
        setattr(owner, name, wraps(original)(lambda *args, **kwargs: new(original, *args, **kwargs)))

    return replace


@cache
def _for_bokeh() -> None:
    models: Any = HasProps
    descriptors: Any = PropertyDescriptor
    get, is_unstable = descriptors._get, descriptors.has_unstable_default
    plain: dict[tuple[type, str], object] = {}
    empty: dict[tuple[type, str], type] = {}
    unstable: dict[tuple[type, str], bool] = {}

    def remembering_get(self: Any, model: Any) -> Any:
        held, name = model.__dict__, self.name
        if name in (values := held.get("_property_values", ())):
            return values[name]
        if name in held.get("__themed_values__", ()):
            return get(self, model)
        if name in (values := held.get("_unstable_default_values", ())):
            return values[name]
        if (key := (type(model), name)) in plain:
            return plain[key]
        if key in empty:
            value = values[name] = empty[key]()
            value._register_owner(model, self)
            return value
        value = get(self, model)
        if type(value) in _PLAIN and not self.has_unstable_default(model):
            plain[key] = value
        elif type(value) in (PropertyValueList, PropertyValueDict) and not value and name in values:
            empty[key] = type(value)
        return value

    def has_unstable_default(self: Any, model: Any) -> bool:
        if (key := (type(model), self.name)) not in unstable:
            unstable[key] = is_unstable(self, model)
        return unstable[key]

    descriptors._get, descriptors.has_unstable_default = remembering_get, has_unstable_default
    overridden: Any = cache(models._overridden_defaults.__func__)
    models._overridden_defaults = classmethod(overridden)
    models.themed_values = lambda self: self.__dict__.get("__themed_values__")

    @_around(HasProps, "query_properties_with_values")
    def _(original: Any, model: Any, query: Any, *, include_defaults: bool = True, **options: Any) -> Any:
        if include_defaults:
            return original(model, query, **options)
        kept = {*model._property_values, *model._unstable_default_values, *(model.themed_values() or ())}
        return original(model, lambda each: each.name in kept and query(each), include_defaults=False, **options)

    # Every page is sent the definitions of all 150 kinds of component.
    define = Serializer._encoders[type(HasProps)]
    defined: dict[type, Any] = {}

    def remembering_define(kind: Any, serializer: Serializer) -> Any:
        if kind in defined:
            serializer.add_ref(kind, Ref(id=kind.__qualified_model__))
            return defined[kind]
        definition = define(kind, serializer)
        if "extends" not in definition and "'id':" not in repr(definition):  # or it depends on what was sent before
            defined[kind] = definition
        return definition

    Serializer._encoders[type(HasProps)] = remembering_define


@cache
def _for_panel() -> None:
    found: dict[tuple[object, ...], list[str]] = {}

    @_around(Resources, "extra_resources")
    def _(original: Any, self: Any, resources: list[str], kind: str) -> None:
        key = (kind, self.mode, pn.state.rel_path, *(pn.state._extensions or ()))
        if key not in found:
            extra: list[str] = []
            original(self, extra, kind)
            found[key] = extra
        resources += [each for each in found[key] if each not in resources]

    def init_params(self: Any) -> dict[str, Any]:
        synced = set(self._synced_params)
        return {name: value for name in self.param if name in synced and (value := getattr(self, name)) is not None}

    pn.reactive.Syncable._init_params = init_params  # type: ignore[method-assign]

    component: Any = ReactiveESM
    bundle = vars(component)["_bundle_path"]
    bundle.f = cache(bundle.f)
    locate = component._component_resource_path.__func__
    located = cache(lambda _prefix, *arguments, **options: locate(*arguments, **options))
    component._component_resource_path = classmethod(
        lambda *given, **named: located(pn.state.rel_path, *given, **named)
    )


@cache
def _for_param() -> None:
    inner: Any = param.parameterized
    is_mutable, mutable = inner._is_mutable_container, {}

    def copy_for(parameter: Any, owner: object = None) -> Any:
        twin = object.__new__(type(parameter))
        for slot in parameter._all_slots_:
            value = object.__getattribute__(parameter, slot)
            if (kind := type(value)) not in mutable:
                mutable[kind] = is_mutable(value)
            object.__setattr__(twin, slot, copy.copy(value) if mutable[kind] and slot != "default" else value)
        twin.owner, twin.watchers = owner, {}
        return twin

    inner._instantiate_param_obj = copy_for
