"""What `plot` draws for each kind of thing."""
