"""The parts of recipes that make decisions. They run the scripts of steps/ and utils/, as a recipe does."""
