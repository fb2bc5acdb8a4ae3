"""A corpus in the forms that other toolkits read."""
