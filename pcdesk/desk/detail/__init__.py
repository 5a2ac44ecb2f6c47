"""All that is shown of one event, and the data of a report."""
