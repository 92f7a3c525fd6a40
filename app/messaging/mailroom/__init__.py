"""What an organisation's admins do about its mail: its look, its words, and the log of what went out."""
