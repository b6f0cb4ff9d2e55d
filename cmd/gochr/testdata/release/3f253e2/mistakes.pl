good(1).
bad(:- .
lonely(X).
