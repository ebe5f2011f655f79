"""Daifugo, by the rules of the UEC Computer Daihinmin Contest (UECda)."""
