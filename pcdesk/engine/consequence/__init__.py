"""What a collision would do: the other object's mass, and the breakup."""
