"""The PL/Python adapter: all that knows plpy."""

# glibc hands its heap back whenever 128 kB of it are free, so that each batch faults its pages in
# anew: a quarter of a route's time. Once it has freed a large block, it keeps twice that size.
bytes(4 << 20)
