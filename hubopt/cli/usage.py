"""--help. Hydra's own prints the same, but copies its whole store for each group, which doubles the wait."""

from pathlib import Path
from string import Template

from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from hubopt import registry
from hubopt.hookspecs import AlgorithmSpec


def asks_only_for_help(arguments: list[str]) -> bool:
    """Any other flag, such as --config-dir, is left to Hydra."""
    return [argument for argument in arguments if argument.startswith("-")] in (["--help"], ["-h"])


def usage(folder: Path, arguments: list[str]) -> str:
    overrides = [argument for argument in arguments if not argument.startswith("-")]
    with initialize_config_dir(str(folder), version_base="1.3"):
        config = compose("config", overrides, return_hydra_config=True)
    groups = {"algorithm": {spec.name for spec in registry.specs(AlgorithmSpec)}}
    for path in folder.glob("*/*.yaml"):
        groups.setdefault(path.parent.name, set()).add(path.stem)
    return Template(config.hydra.help.template).substitute(
        APP_CONFIG_GROUPS="".join(f"{name}: {', '.join(sorted(groups[name]))}\n" for name in sorted(groups)),
        CONFIG=OmegaConf.to_yaml(
            OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
        ),
    )
