"""Between margins in discs and the core's rewards."""

import numpy as np

MARGINS = np.arange(-64, 65)
LINEAR_SHARE = 0.25  # keeps each disc worth something, so that a won game is still played for them


def reward_curve(disc_scale: float) -> np.ndarray:
    """Return the reward for each of MARGINS. It is steepest within `disc_scale` of a draw."""
    if not disc_scale:
        return 0.5 + 0.5 * np.sign(MARGINS)
    bent = np.tanh(MARGINS / disc_scale) / np.tanh(64 / disc_scale)
    return 0.5 + 0.5 * (bent + LINEAR_SHARE * (MARGINS / 64 - bent))


def margin_of(reward: float, disc_scale: float) -> float:
    """Return the margin that earns a reward. `disc_scale` must not be 0."""
    return float(np.interp(reward, reward_curve(disc_scale), MARGINS))
