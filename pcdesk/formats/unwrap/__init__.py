"""Takes a message out of what people pass it on in: e-mails, quotes and surrounding text."""
