"""Gather every problem of a plan at once."""

from slabdesk.model.plan import Plan
from slabdesk.model.problems import Problem


def check(plan: Plan) -> list[Problem]:
    return [] if len(plan.slab.outline) >= 2 else [Problem("The slab has no outline.")]
