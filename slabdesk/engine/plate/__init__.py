"""The numerics of panels on a frame: expansions, stiffness, solution, error and results."""
