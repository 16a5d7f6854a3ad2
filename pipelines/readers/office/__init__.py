"""Code that the readers of word processors' files share: fields, formulas, numbering, styles and tables."""
