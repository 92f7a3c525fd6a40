"""Users, their passwords, their logins and the single-use links that are mailed to them."""
