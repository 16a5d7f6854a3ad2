"""The views of a work's scans."""
