"""Every formula of the model, found from its source, so that none can be left out of a check."""

import inspect
import pkgutil
from importlib import import_module

from exactm import model


def functions(module):
    """Those that the module defines, and does not import."""
    members = inspect.getmembers(module, inspect.isfunction)
    return [function for _, function in members if function.__module__ == module.__name__]


FORMULAS = [
    function
    for module in pkgutil.iter_modules(model.__path__)
    if module.name != "walks"  # loops over the formulas, with none of its own
    for function in functions(import_module(f"exactm.model.{module.name}"))
]
