"""The syntax layer: finding every fault of an ill-formed text, and repairing a copy for the other layers."""
