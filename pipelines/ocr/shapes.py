def compare_shapes(tokens):
    pass
