"""The docks, bars and dialogs round the plan."""
