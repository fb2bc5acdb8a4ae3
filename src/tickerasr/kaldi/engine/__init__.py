"""The seam to Kaldi, and the only package that imports a Kaldi binding.

`client.Engine` is the whole interface. It talks to a worker process, which runs one of the two backends.
"""
