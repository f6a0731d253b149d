"""From someone else's CAD drawing to a plan: ``reader``, then ``roles``, then ``convert``."""
