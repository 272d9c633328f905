"""Many answers under one weight: the continuum, the figures and their changes."""
