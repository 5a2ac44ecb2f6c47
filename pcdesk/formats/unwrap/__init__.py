"""Takes a message out of what people pass it on in: an e-mail, its HTML, or a reply's quotes."""
