"""Harvesting speech whose text is only approximate (Buzo et al. 2013), for egs/loose_text."""
