"""The apparatus in the editor: its entries as a list, and the edits of entries, witnesses and corrections."""
