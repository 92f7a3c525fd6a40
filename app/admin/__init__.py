"""The platform as its host sees it: all organisations and users, without their plans and people."""
