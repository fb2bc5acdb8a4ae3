"""The text of a lecture's slides, from a PDF or from its video, and of documents related to it."""
