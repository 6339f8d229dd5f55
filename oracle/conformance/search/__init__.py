"""Finding the cases on which an implementation is worst."""
