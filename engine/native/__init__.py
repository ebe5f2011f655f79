"""What compiled code stands on: the kernel decorator, its cache, atomics and random numbers."""
