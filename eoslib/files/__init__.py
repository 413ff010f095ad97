"""Reading gas analyses and measurements from files as people keep them."""
