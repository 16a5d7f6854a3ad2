"""The repository as people meet it: the tree, cards, history, the board, selections and safekeeping."""
