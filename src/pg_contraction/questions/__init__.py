"""The questions that a hierarchy answers, between the user's names and the engine's ids."""
