"""The course as a static site: pages to read, and JupyterLite to run the lessons in a browser."""
