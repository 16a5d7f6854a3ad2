"""Word files that a recognition program such as FineReader wrote: from its copy of the page to the printed text."""
