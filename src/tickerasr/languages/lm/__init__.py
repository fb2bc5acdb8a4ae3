"""N-gram language models over words, subwords or characters."""
