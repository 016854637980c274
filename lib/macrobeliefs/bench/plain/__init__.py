"""Plain NumPy twins of the kernels. They read like the textbook, and the tests trust them."""
