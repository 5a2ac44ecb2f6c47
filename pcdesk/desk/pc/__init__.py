"""One message's Pc, its hard-body radius and the quality of its data."""
