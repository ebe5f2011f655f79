"""SGF: reading, writing, and adding a review."""

import warnings

# From Python 3.12, compiling one of sgfmill's docstrings puts a warning on the user's terminal.
warnings.filterwarnings("ignore", category=SyntaxWarning, module=".*sgfmill")
