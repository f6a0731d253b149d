"""The solvers: boundary point panels on a frame, and exact beams."""
