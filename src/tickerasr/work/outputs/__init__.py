"""What is ours: a command replaces or removes only files that it wrote itself, and that nobody has changed.

A file is known by the digest of its content. A folder's stamp has those of its files, and the user's cache has those of
files that stand alone. Whoever writes holds the place's lock.
"""
