"""UECda, the protocol of the UEC Computer Daihinmin Contest: its client and its server."""
