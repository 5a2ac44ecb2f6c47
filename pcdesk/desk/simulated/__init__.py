"""The demo, and the evaluation of the decision practices."""
