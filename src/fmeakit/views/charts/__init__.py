"""Charts as SVG. Their colours differ in lightness too, so that they read in greyscale."""
