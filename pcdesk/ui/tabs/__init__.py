"""The tabs on the selected event, and the controls that some of them have."""
