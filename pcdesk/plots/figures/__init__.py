"""Each file draws one subject. `catalog.py` puts the figures in the window and in the PDF."""
