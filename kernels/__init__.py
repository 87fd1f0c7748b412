"""Compiled kernels: arrays in, arrays out. Private to lexrob."""

from ._cache import PROCESSOR, cache_folders
from ._jit import KERNELS, stored_in
from ._lanes import LANES, new_table
from .all_pairs import search_all
from .bounds import (
    MARGIN,
    SINGLE_MARGIN,
    add_farthest,
    least_rows,
    mean_shifts,
    raise_cells,
    spread_bits,
    weigh_cells,
)
from .contraction import Core, Lists, Subgraph, bypass, join_parts
from .differences import Differences, costs_by_differences, find_jumps
from .distances import (
    Arcs,
    Ascent,
    Scope,
    ascend,
    cap_distances,
    descend,
    descend_within,
    restrict,
    rows_to_table,
    table_to_rows,
)
from .envelopes import gap_envelopes, raise_envelope
from .graph import HOP, adjacency, ball, claim, components, crossing, run_members
from .intervals import Intervals, acceptable_intervals, find
from .kinetic import sweep_polylines
from .levels import Polylines, Profiles, sweep_levels
from .ordered import ordered_along
from .pieces import BUNDLE, median_pieces
from .plan_bounds import Groups, Linear, Reach, leanings, linear_bound, reach_of
from .plan_screening import ANY_RANK, ANY_SCENARIO, EVERY_RANK, Cutoff, list_plans, screen_sites
from .points import nearest_along
from .routes import REACH, Routes, center_along, coverage_along, distances_along, median_along
from .service import Service, costs_with_each, plan_costs
from .sorting import group, sort_pairs
from .sums import (
    Clients,
    cell_masses,
    cell_moments,
    copy_weights,
    nonzero_rows,
    worst_costs,
)
from .text import tagged_rows
from .trees import TREE_BLOCK, Tree, root_tree, tree_costs

__all__ = [
    "ANY_RANK",
    "ANY_SCENARIO",
    "BUNDLE",
    "EVERY_RANK",
    "HOP",
    "KERNELS",
    "LANES",
    "MARGIN",
    "PROCESSOR",
    "REACH",
    "SINGLE_MARGIN",
    "TREE_BLOCK",
    "Arcs",
    "Ascent",
    "Clients",
    "Core",
    "Cutoff",
    "Differences",
    "Groups",
    "Intervals",
    "Linear",
    "Lists",
    "Polylines",
    "Profiles",
    "Reach",
    "Routes",
    "Scope",
    "Service",
    "Subgraph",
    "Tree",
    "acceptable_intervals",
    "add_farthest",
    "adjacency",
    "ascend",
    "ball",
    "bypass",
    "cache_folders",
    "cap_distances",
    "cell_masses",
    "cell_moments",
    "center_along",
    "claim",
    "components",
    "copy_weights",
    "costs_by_differences",
    "costs_with_each",
    "coverage_along",
    "crossing",
    "descend",
    "descend_within",
    "distances_along",
    "find",
    "find_jumps",
    "gap_envelopes",
    "group",
    "join_parts",
    "leanings",
    "least_rows",
    "linear_bound",
    "list_plans",
    "mean_shifts",
    "median_along",
    "median_pieces",
    "nearest_along",
    "new_table",
    "nonzero_rows",
    "ordered_along",
    "plan_costs",
    "raise_cells",
    "raise_envelope",
    "reach_of",
    "restrict",
    "root_tree",
    "rows_to_table",
    "run_members",
    "screen_sites",
    "search_all",
    "sort_pairs",
    "spread_bits",
    "stored_in",
    "sweep_levels",
    "sweep_polylines",
    "table_to_rows",
    "tagged_rows",
    "tree_costs",
    "weigh_cells",
    "worst_costs",
]
