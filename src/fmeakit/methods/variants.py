"""Which links make up a rework round or an alternative design."""

from fmeakit.model import Link, Study
from fmeakit.model.study import in_order


def links_of(study: Study, variant: str | None) -> list[Link]:
    """The links of one variant in worksheet order. None is the initial design."""
    lineage: set[str | None] = {None}
    while variant is not None:
        lineage.add(variant)
        variant = study.variants[variant].base
    return in_order(
        link for link in study.links.values() if link.variant in lineage and lineage.isdisjoint(link.retired_in)
    )
