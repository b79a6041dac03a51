"""What both kernels share: the linked lists, their ruin, and the penalties."""
