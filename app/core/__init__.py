"""What every other package stands on: database, actor, errors, input types, secrets and storage."""
