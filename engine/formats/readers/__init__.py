"""One reader for each kind of network file. Each gives a `Network`; `detect` picks among them."""
