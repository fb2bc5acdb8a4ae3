"""The ticker reader of Som (2009), chapter 4, rebuilt as the paper describes it, for egs/svtr to compare with."""
