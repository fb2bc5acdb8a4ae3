"""The running text of documents: plain, HTML, e-books, PDF and timed."""
