"""The `tickerasr` command, and what the scripts in local/, steps/ and utils/ share with it."""
