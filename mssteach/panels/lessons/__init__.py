"""The panels that serve one lesson each, with their demonstrations."""
