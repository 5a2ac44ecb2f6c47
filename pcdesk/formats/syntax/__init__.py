"""KVN, XML and CSV as such, and the checked reading of values, for every kind of message."""
