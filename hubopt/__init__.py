"""Choose p hubs so that the worst trip is short, under capacities, fuzzy times and a price on fuel."""

from hubopt.errors import HubOptError, InputError, PluginError
from hubopt.model.generator import generate
from hubopt.model.instance import Instance
from hubopt.reading import read

__all__ = ["HubOptError", "InputError", "Instance", "PluginError", "generate", "read"]
