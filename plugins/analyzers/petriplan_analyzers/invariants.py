"""The analyzer ``invariants``: semiflows of minimal support (Savi 1994, II.4.6)."""

from __future__ import annotations

from petriplan import Model
from petriplan.cyclic import net_of
from petriplan.plugin import Context
from petriplan_analyzers.common import Findings, NumberedNet, named, outcome, transposed
from petriplan_analyzers.options import InvariantOptions
from petriplan_analyzers.semiflows import semiflows


def analyze(model: Model, options: InvariantOptions, context: Context) -> Findings:
    """The P-semiflows, y·C = 0, and the T-semiflows, C·x = 0."""
    net, most = NumberedNet.of(net_of(model)), options.max_semiflows
    by_place = transposed(net.effects, len(net.places))
    p_flows, p_limit = semiflows(by_place, most, context.within(context.remaining() / 2))
    t_flows, t_limit = semiflows(net.effects, most, context)
    return outcome(p_limit or t_limit) | {
        "p_complete": p_limit is None,
        "t_complete": t_limit is None,
        "p_semiflows": [named(flow, net.places) for flow in p_flows],
        "t_semiflows": [named(flow, net.transitions) for flow in t_flows],
    }
