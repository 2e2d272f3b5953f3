"""The public functions for fault trees."""

import os
from pathlib import Path

from fmeakit.api.studies import StrPath, collector_paused, opened
from fmeakit.errors import FmeaError
from fmeakit.files import replace_file
from fmeakit.formats.open_psa.writer import write_open_psa
from fmeakit.formats.settings import variant_id
from fmeakit.i18n import _
from fmeakit.methods.trees.tree import Tree
from fmeakit.methods.variants import links_of
from fmeakit.model import Study
from fmeakit.views.fault_trees import STEPS, FaultTrees, top_events


def fault_trees(study: Study | StrPath, *, variant: str | None = None, steps: int = STEPS) -> FaultTrees:
    """Solve the tree of each end effect exactly, or raise an FmeaError once that has taken more than `steps`."""
    with collector_paused():
        tree = _tree(study, variant)
        return FaultTrees(top_events(tree, tree.end_effects(), steps))


def save_fault_trees(study: Study | StrPath, path: StrPath, *, variant: str | None = None) -> None:
    """Write the trees as Open-PSA XML."""
    if Path(path).suffix.lower() not in (".xml", ".opsa"):
        raise FmeaError(
            _("{file}: fault trees are saved as NAME.xml. Give the file that ending.").format(file=os.fspath(path))
        )
    tree = _tree(study, variant)
    replace_file(Path(path), [write_open_psa(tree, tree.end_effects())])


def _tree(source: Study | StrPath, variant: str | None) -> Tree:
    study = opened(source)
    return Tree(study, links_of(study, variant_id(study, variant)))
