"""A plotly figure drawn again by matplotlib, which needs no browser to write a picture."""
