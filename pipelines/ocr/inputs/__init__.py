"""The files and devices that pages come from, and what other engines have read of them."""
