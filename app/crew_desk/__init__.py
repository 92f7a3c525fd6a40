"""The crew on the day itself: passes at the desk, the live board, replacements, rosters and badges."""
