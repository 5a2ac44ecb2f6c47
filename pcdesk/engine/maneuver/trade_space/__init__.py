"""The parts of `trade.trade_space`: the search for the cheapest burn, and the map of Pc."""
