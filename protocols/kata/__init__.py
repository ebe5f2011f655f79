"""KataGo's JSON analysis protocol, and the terms that it shares with KataGo's GTP commands."""
