"""Distribution vectors, and the enumeration of all PSCAs one symbol at a time."""
