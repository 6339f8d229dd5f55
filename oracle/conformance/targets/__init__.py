"""What is checked: a library's calls, number types and domains, as a user describes them."""
