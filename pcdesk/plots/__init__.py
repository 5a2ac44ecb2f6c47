"""The figures of the window and the PDF, and the canvas and axes that they are drawn on."""
