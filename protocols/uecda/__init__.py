"""UECda, the protocol of the UEC Computer Daihinmin Contest."""
