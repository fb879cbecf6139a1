"""Streams that lose packets: a symbol is a packet, and the same equations serve each of its bytes."""
