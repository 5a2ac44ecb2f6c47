"""Events and their series, with the operator's overrides and decisions."""
