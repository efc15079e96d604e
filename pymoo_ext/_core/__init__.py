"""What the components and algorithms share in dealing with pymoo. Not public."""
