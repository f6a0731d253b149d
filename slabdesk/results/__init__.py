"""What an engineer designs from, worked out from a solution. Nothing here imports Qt."""
