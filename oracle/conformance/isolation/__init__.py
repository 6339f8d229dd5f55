"""Running someone else's code in another process, where it may crash, hang or print."""
