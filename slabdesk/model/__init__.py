"""What a plan is: immutable objects, their geometry, units and checks."""
